#import "parts.typ": *
#show: letterhead
#show: prose

_Projet soumis au maire. Il n’a aucun effet tant qu’il n’est pas motivé, daté et signé._

Le maire de #fact(data.commune, 70mm),

Vu l’article L3213-2 du Code de la santé publique ; \
Vu l’avis médical du docteur #blank(60mm), daté du #blank(30mm) ;

Considérant les faits suivants, et le danger imminent qui en résulte pour la sûreté des personnes :
#ruled(7)

#align(center, strong[ARRÊTE])

*Article 1.* À titre provisoire, #person, est conduit(e) pour y recevoir des soins psychiatriques dans
l’établissement suivant : #fact(data.hospital, 80mm).

*Article 2.* Le préfet en est informé dans les 24 heures. Sans décision de sa part, la mesure cesse au
bout de 48 heures.

*Article 3.* La personne est informée de cette mesure et de son droit de la contester devant le juge
judiciaire.

#to-sign[Nom, qualité, signature et cachet]
