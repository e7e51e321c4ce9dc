#import "parts.typ": *
#show: letterhead

#sections()

// Strokes are drawn on a pad of 600 by 240.
#let drawn(strokes) = for stroke in strokes {
  let points = stroke.map(point => point.map(n => n * 54mm / 600))
  place(curve(
    stroke: (paint: ink, thickness: 0.9pt, cap: "round", join: "round"),
    curve.move(points.first()), ..points.map(curve.line),
  ))
}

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

  #table(columns: (1fr,) * 3, ..data.signatures.map(one => [
    #caption(one.role) \ #one.name#sym.space.nobreak
    #block(width: 54mm, height: 22mm, above: 3pt,
      if one.strokes == () { align(horizon + center, emph(one.instead)) } else { drawn(one.strokes) })
  ]))
  #data.closing
]
