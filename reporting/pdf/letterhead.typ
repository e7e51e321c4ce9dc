// The page that every document shares, and the parts that forms are made of.
#let data = json(bytes(sys.inputs.data))
#let head = json(bytes(sys.inputs.heading))

#let ink = rgb("#14273d")
#let quiet = rgb("#515e6c")
#let tint = rgb("#e9edf1")
#let rule = 0.4pt + rgb("#9aa5b1")

#let alert = rgb("#ad1420")

// Typst reads base 64 only inside an SVG.
#let logo(png) = image(width: 39mm, format: "svg", bytes(
  "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 3 1'>"
    + "<image width='3' height='1' preserveAspectRatio='xMaxYMid' href='data:image/png;base64," + png + "'/></svg>",
))

#let letterhead(body, tight: false) = {
  set document(title: head.title + " " + head.reference, author: head.sender.first())
  set text(font: "Libertinus Serif", size: 10pt, lang: head.at("language", default: "fr"))
  set par(leading: 0.5em, spacing: 0.8em)
  set table(stroke: rule, inset: (x: 5pt, y: 4pt))
  // A word wider than its box would run off the page.
  show regex("[^\s\u{200b}]{24,}"): word => word.text.clusters().chunks(6).map(array.join).join(sym.zws)
  show heading: it => block(sticky: true, above: 10pt, below: 4pt, text(10.5pt, ink, upper(it.body)))
  let copy = head.at("copy", default: "")
  set page(
    paper: "a4",
    margin: if tight { (x: 13mm, top: 12mm, bottom: 16mm) } else { (x: 16mm, top: 18mm, bottom: 20mm) },
    header: context if here().page() > 1 {
      text(8.5pt, quiet)[#head.sender.first() · #head.title #h(1fr) #copy]
    },
    footer: context {
      set text(8pt, quiet)
      grid(
        columns: (1fr, 15mm), align: (left, right), inset: (top: 4pt), stroke: (top: rule),
        (head.reference, head.at("footer", default: "")).filter(part => part != "").join(" · "),
        [#counter(page).display() / #counter(page).final().first()],
      )
    },
  )
  grid(
    columns: (1fr, auto, auto), column-gutter: 1.5em, align: (left, right, right),
    {
      text(13pt, ink, weight: "bold", head.sender.first())
      for line in head.sender.slice(1) { linebreak(); text(9pt, quiet, line) }
    },
    if head.at("logo", default: "") != "" { logo(head.logo) },
    {
      text(11pt, weight: "bold", head.reference)
      if copy != "" { block(above: 6pt, stroke: 0.8pt + ink, inset: 4pt, text(8.5pt, ink, upper(copy))) }
    },
  )
  block(width: 100%, fill: ink, inset: if tight { 6pt } else { 8pt }, above: if tight { 6pt } else { 10pt }, text(15pt, white, weight: "bold", head.title))
  if head.at("notice", default: "") != "" { block(width: 100%, fill: tint, inset: 6pt, above: 0pt, head.notice) }
  body
}

#let caption(words) = text(8pt, quiet, words)

// Captioned boxes, three abreast. Each is (label, value, wide); the last of a row takes what is left.
#let boxes(items) = {
  let cells = ()
  let column = 0
  for (index, item) in items.enumerate() {
    let last = index + 1 == items.len() or items.at(index + 1).wide
    let span = if item.wide or last { 3 - column } else { 1 }
    column = calc.rem(column + span, 3)
    let long = item.value.len() > 600 or item.value.split("\n").len() > 8
    let value = if item.at("alert", default: false) { text(alert, weight: "bold", item.value) } else { item.value }
    cells.push(table.cell(colspan: span, breakable: long)[#caption(item.label) \ #value#sym.space.nobreak])
  }
  table(columns: (1fr,) * 3, ..cells)
}

// A table whose head is repeated on each page.
#let listing(labels, rows, columns: none) = table(
  columns: if columns == none { (1fr,) * labels.len() } else { columns },
  table.header(..labels.map(label => table.cell(fill: tint, caption(label)))),
  ..rows.flatten(),
)

// Room to write by hand.
#let ruled(count) = block(above: 2pt, grid(
  columns: 1fr, rows: (8mm,) * count, stroke: (bottom: (paint: quiet, thickness: 0.5pt, dash: "dotted")),
))
#let blank(width) = box(width: width, height: 1.3em, stroke: (bottom: (paint: quiet, thickness: 0.5pt, dash: "dotted")))
#let tick = box(width: 8pt, height: 8pt, stroke: 0.6pt, baseline: 1pt)
