#import "parts.typ": *
#show: letterhead.with(tight: true)
#set text(9.5pt)
#set block(spacing: 5pt)
#set par(spacing: 5pt)

#let allergies = {
  let tone = data.allergies.tone
  let fill = ("bad": alert, "unsure": rgb("#fff3d9")).at(tone, default: none)
  block(width: 100%, inset: 6pt, fill: fill, stroke: if tone == "unsure" { (dash: "dashed") } else { rule }, {
    set text(fill: white, weight: "bold") if tone == "bad"
    text(8.5pt, upper(if tone == "bad" [#warning #data.allergies.label] else { data.allergies.label }))
    linebreak()
    text(if tone == "bad" { 13pt } else { 10pt }, data.allergies.value)
  })
}

// A long list of allergies takes the whole width.
#if data.allergies.value.len() > 120 {
  patient()
  allergies
} else {
  grid(columns: (1fr, 46mm), column-gutter: 3mm, inset: (top: 3pt), patient(columns: 4), allergies)
}
#findings(between: [ · ])

#titled(data.circumstances, part => captioned(part.lines))

#titled(data.assessment, part => {
  table(
    columns: (1fr,) * part.steps.len(), inset: (x: 4pt, y: 3.5pt),
    fill: (x, _) => if part.steps.at(x).alert { rgb("#fdeceb") },
    ..part.steps.map(step => [#caption(step.label) \ #valued(step)]),
  )
  captioned(part.lines)
})

#titled(data.injuries, part => {
  captioned(part.lines)
  block(breakable: false, table(
    columns: (auto,) + (1fr,) * part.columns.len(), inset: (x: 2.5pt, y: 2.6pt),
    align: (x, _) => horizon + if x == 0 { left } else { center },
    [], ..part.columns.map(label => table.cell(fill: tint, text(7.5pt, label))),
    ..part.rows.map(row => (
      table.cell(fill: tint, text(7.5pt, row.label)),
      ..row.marks.map(marked => if marked { table.cell(fill: alert, text(7.5pt, white, weight: "bold")[X]) } else []),
    )).flatten(),
  ))
})

#titled(data.history, part => captioned(part.lines))

#titled(data.vitals, part => {
  table(
    columns: (auto,) + (1fr,) * (part.labels.len() - 1), align: center + horizon, inset: (x: 4pt, y: 3.5pt),
    table.header(..part.labels.map(label => table.cell(fill: tint, caption(label)))),
    ..part.rows.flatten().map(item => table.cell(fill: if item.alert { rgb("#fdeceb") }, valued(item))),
  )
  if part.key != "" { caption(part.key) }
})

#titled(data.care, part => if part.rows == () { captioned(part.lines) } else {
  listing(part.labels, part.rows, columns: (auto,) + (1fr,) * (part.labels.len() - 1))
})
#titled(data.actions, part => captioned(part.lines))
#titled(data.outcome, part => captioned(part.lines))

#block(above: 10pt, width: 100%, fill: tint, inset: 6pt, strong(data.closing))
