#import "parts.typ": *
#show: letterhead
#show: prose

#let unrelated = [Je ne suis ni parent ni allié, jusqu’au quatrième degré, du patient, du directeur de
  l’établissement d’accueil ni, le cas échéant, du tiers ou de l’autre médecin.]
#let outside = [Je n’exerce pas dans l’établissement d’accueil.]
#let care = [Ces troubles empêchent son consentement et demandent des soins immédiats sous surveillance médicale.]
#let public = [Ces troubles demandent des soins et menacent la sûreté des personnes ou, gravement, l’ordre public.]

// Each statement has an empty box: the conclusion is the doctor's alone.
#let certificate(name, statements) = [
  *#name* · #data.procedure_name, Code de la santé publique

  Je soussigné(e), docteur #blank(70mm), n° RPPS #blank(40mm), \
  exerçant à #blank(130mm), \
  certifie avoir examiné ce jour #person.

  Mes constatations :
  #ruled(9)

  À cocher par le médecin, s’il le constate :

  #for statement in statements [#tick #statement #parbreak()]
  #to-sign[Signature et cachet du médecin]
]

#if data.procedure == "third_party" {
  certificate("Premier certificat", (care, outside, unrelated))
  pagebreak()
  certificate("Second certificat, par un autre médecin", (care, unrelated))
} else if data.procedure == "urgent" {
  certificate("Certificat unique", (care, [Il y a urgence : son intégrité court un risque grave.], unrelated))
} else if data.procedure == "peril" {
  certificate("Certificat unique", (care, [Sa santé est en péril imminent.], outside, unrelated))
} else if data.procedure == "state" {
  certificate("Trame du certificat, à dactylographier", (public, [Je ne suis pas psychiatre de l’établissement d’accueil.]))
} else {
  certificate("Avis médical", (public, [Le danger pour la sûreté des personnes est imminent.]))
}
