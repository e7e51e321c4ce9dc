#import "parts.typ": *
#show: letterhead
#show: prose

_Projet soumis à l’autorité. Il n’a aucun effet tant qu’il n’est pas daté et signé._

#tick Le maire de #fact(data.commune, 55mm) #h(2em) #tick Le préfet de #blank(50mm)

Vu l’article #if data.procedure == "mayor" [L3213-2] else [L3213-1] du Code de la santé publique ; \
Vu l’arrêté du #blank(30mm) et le certificat du docteur #blank(55mm) ;

Considérant le comportement décrit ci-après :
#ruled(4)

#align(center, strong[REQUIERT])

le service d’incendie et de secours de transporter #person,

depuis : #fact(data.place, 130mm)

*à destination de :* #fact(data.hospital, 120mm)

#tick avec le concours des forces de l’ordre pendant le transport.

#to-sign[Nom, qualité, signature et cachet]
