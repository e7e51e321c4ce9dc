#import "parts.typ": *
#show: letterhead
#show: prose

*Ne remplissez pas et ne signez pas cette feuille.* Recopiez tout le texte encadré à la main, sur une
feuille blanche, en complétant ce qui est entre crochets. Datez et signez votre copie.

#let copy(value, hint) = if value == "" { text(quiet, style: "italic", "[" + hint + "]") } else { value }
// A paper that an earlier release ordered has no `capacity`.
#let capacity = if data.at("capacity", default: "") != "" { data.capacity } else [
  en qualité de #copy(data.relationship, "votre lien de parenté, ou la nature de vos relations")]
#block(width: 100%, stroke: 0.8pt + ink, inset: 14pt)[
  #set text(13pt)
  Je soussigné(e), #copy(data.requester, "vos nom et prénoms"), né(e) le #copy("", "votre date de naissance"),
  domicilié(e) #copy("", "votre adresse"),

  agissant #capacity,

  demande l’admission en soins psychiatriques de #copy(data.name, "ses nom et prénoms"),
  né(e) le #copy(data.birth_date, "sa date de naissance"), domicilié(e) #copy(data.address, "son adresse"),

  dans l’établissement suivant : #copy(data.hospital, "nom de l’établissement"),

  au titre de l’article #if data.procedure == "urgent" [L3212-3] else [L3212-1] du Code de la santé publique.

  Fait à #copy("", "lieu"), le #copy("", "date").

  #copy("", "votre signature")
]

Remettez votre copie au chef d’agrès : elle accompagne le patient à l’hôpital.
