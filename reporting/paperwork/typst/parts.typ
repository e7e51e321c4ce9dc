#import "/pdf/letterhead.typ": *

#let findings() = for finding in data.findings {
  let colour = ("good": rgb("#1b6b38"), "bad": rgb("#ad1420")).at(finding.tone, default: ink)
  block(width: 100%, stroke: (left: 2.5pt + colour), inset: (left: 7pt, y: 2pt), above: 8pt)[
    #text(colour, weight: "bold", finding.title) \
    #finding.lines.join(linebreak())
  ]
}

#let sections() = {
  if data.place != "" [Lieu de l’intervention : #data.place]
  for section in data.sections {
    heading(section.title)
    for part in section.parts {
      set block(spacing: 3pt)
      if "boxes" in part { boxes(part.boxes) }
      else if part.rows == () { text(quiet)[Aucune entrée.] }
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
