#import "/pdf/letterhead.typ": *

#let colon = if head.at("language", default: "fr") == "fr" [~:] else [:]

#let findings(between: linebreak()) = for finding in data.findings {
  let colour = ("good": rgb("#1b6b38"), "bad": alert).at(finding.tone, default: ink)
  block(width: 100%, stroke: (left: 2.5pt + colour), inset: (left: 7pt, y: 2pt), above: 8pt)[
    #text(colour, weight: "bold", finding.title) \
    #finding.lines.join(between)
  ]
}

#let sections() = {
  // A paper that an earlier release ordered has no words of its own.
  let words = data.at("words", default: (place: "Lieu de l’intervention", no_entry: "Aucune entrée."))
  if data.place != "" [#words.place#colon #data.place]
  for section in data.sections {
    heading(section.title)
    for part in section.parts {
      set block(spacing: 3pt)
      if "boxes" in part { boxes(part.boxes) }
      else if part.rows == () { text(quiet, words.no_entry) }
      else { text(9pt, listing(part.labels, part.rows, columns: part.widths.map(n => n * 1fr))) }
    }
  }
}

// A known fact, or room to write it.
#let fact(value, width) = if value == "" { blank(width) } else { strong(value) }

#let person = [#fact(data.at("name", default: ""), 70mm), né(e) le #fact(data.at("birth_date", default: ""), 30mm),
  domicilié(e) #fact(data.at("address", default: ""), 100mm)]

#let to-sign(who) = block(breakable: false, above: 16pt, grid(
  columns: (1fr, 1fr), column-gutter: 1em,
  [Fait à #blank(55mm) \ le #blank(30mm) à #blank(10mm) h #blank(10mm)],
  rect(width: 100%, height: 30mm, stroke: rule, caption(who)),
))

#let prose(body) = {
  set text(11pt)
  set par(leading: 0.75em, spacing: 1.2em)
  v(8pt)
  body
}

// Strokes are drawn on a pad of 600 by 240.
#let drawn(strokes) = for stroke in strokes {
  let points = stroke.map(point => point.map(n => n * 54mm / 600))
  place(curve(
    stroke: (paint: ink, thickness: 0.9pt, cap: "round", join: "round"),
    curve.move(points.first()), ..points.map(curve.line),
  ))
}

#let signatures() = table(columns: (1fr,) * 3, ..data.signatures.map(one => [
  #caption(one.role) \ #one.name#sym.space.nobreak
  #block(width: 54mm, height: 22mm, above: 3pt,
    if one.strokes == () { align(horizon + center, emph(one.instead)) } else { drawn(one.strokes) })
]))

#let warning = text(font: "DejaVu Sans Mono", "⚠")

// What is abnormal is bold and marked as well as red, so that it survives a black-and-white copy.
#let valued(item) = if item.alert { text(alert, weight: "bold")[#warning~#item.value] } else { item.value }

// Captioned values in columns. Each takes as many columns as its words need.
#let captioned(lines, columns: 5) = {
  let cells = ()
  let column = 0
  for item in lines {
    let letters = calc.max(item.value.clusters().len(), item.label.clusters().len() * 0.8)
    let span = if "\n" in item.value { columns } else { calc.clamp(calc.ceil(letters / 24), 1, columns) }
    if column + span > columns {
      cells.push(grid.cell(colspan: columns - column)[])
      column = 0
    }
    column = calc.rem(column + span, columns)
    cells.push(grid.cell(colspan: span, breakable: span == columns, {
      set par(leading: 0.4em)
      [#caption(item.label) \ #valued(item)]
    }))
  }
  grid(columns: (1fr,) * columns, column-gutter: 6pt, row-gutter: 6pt, ..cells)
}

// Labels beside their values, one to a line.
#let listed(lines) = grid(
  columns: (66mm, 1fr), column-gutter: 8pt, row-gutter: 8pt, inset: (top: 2pt),
  ..lines.map(item => (text(quiet, item.label), valued(item))).flatten(),
)

#let titled(part, body, above: 10pt) = if part != none {
  block(sticky: true, above: above, below: 5pt, width: 100%, stroke: (bottom: 0.6pt + ink), inset: (bottom: 3pt))[
    #text(ink, weight: "bold", upper(part.title))
    #h(1fr) #text(8pt, quiet, style: "italic", part.at("note", default: ""))
  ]
  body(part)
}

#let patient(columns: 5) = block({
  block(below: 7pt)[#text(15pt, weight: "bold", data.patient.name) #h(0.6em) #text(15pt, data.patient.age)]
  captioned(data.patient.lines, columns: columns)
})
