// Only for a refusal that an earlier release ordered and had not typeset yet.
#import "parts.typ": *
#show: letterhead

#sections()

// A paper that an earlier release ordered holds no number.
#let whom = if "emergency_number" in data [le #data.emergency_number] else [les secours]

#block(breakable: false, above: 12pt)[
  = Déclaration
  #if data.signs [
    Je, #strong(if data.name == "" [la victime] else { data.name }), refuse d’être transporté(e) à l’hôpital, contre l’avis du médecin nommé
    ci-dessus. Mon état et les risques de ce refus m’ont été expliqués, et je les ai compris.
  ] else [
    La victime refuse d’être transportée à l’hôpital, contre l’avis du médecin nommé ci-dessus, et
    refuse de signer. Les signataires attestent que son état et les risques lui ont été expliqués.
  ]

  *Ce refus n’est pas définitif : si votre état change ou si vous changez d’avis, appelez #whom;.*

  #signatures()
  #data.closing
]
