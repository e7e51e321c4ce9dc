#import "/pdf/letterhead.typ": *
#show: letterhead
#let words = data.words

// Each line is (label, new value, old value, items).
#let lines(items) = grid(
  columns: (1fr, 2fr), column-gutter: 8pt, row-gutter: 5pt,
  ..items.map(((label, new, old, rows)) => (
    text(quiet, label),
    {
      if old != "" [#strike(old) → ]
      new
      if rows.len() > 0 { block(above: 4pt, text(8pt, rows.join(" ; "))) }
    },
  )).flatten(),
)

#let banner(title) = block(width: 100%, fill: tint, inset: 6pt, text(12pt, ink, weight: "bold", title))

#let account(size) = {
  set text(size)
  heading(words.account)
  block(width: 100%, stroke: (left: 2pt + ink), inset: (left: 8pt, y: 3pt), strong(data.account.summary))
  for (title, paragraphs) in data.account.parts {
    block(above: 1.1em, below: 0.55em, text(ink, weight: "bold", title))
    paragraphs.map(par).join()
  }
  if data.account.remark != "" { block(above: 1.1em, text(quiet, emph(data.account.remark))) }
}

// It takes what is left of the first page, in the largest type that fits there.
#block(height: 1fr, layout(room => {
  let fits(size) = measure(account(size), width: room.width).height <= room.height
  let size = (11.5pt, 11pt, 10.5pt, 10pt, 9pt, 8pt, 7pt).find(fits)
  account(if size == none { 6pt } else { size })
}))

#pagebreak()
#banner(words.record)
#boxes(data.issue)

#for (title, items) in data.sections {
  heading(title)
  lines(items)
}

#if data.decisions.len() > 0 {
  heading(words.decisions)
  listing(words.decision, data.decisions, columns: (auto, 1fr, 1fr, 1fr))
}

#heading(words.timeline)
#table(
  columns: (34mm, 1fr), stroke: (x: none, y: rule),
  ..data.timeline.map(step => (
    [#step.at \ #caption(step.place)],
    {
      block(sticky: true, below: 6pt)[#strong(step.title) #h(4pt) #text(quiet, step.actor)]
      for result in step.results {
        if step.results.len() > 1 { block(sticky: true, above: 8pt, below: 5pt, emph(result.title)) }
        let reason = if result.reason == "" { () } else { ((words.reason, result.reason, "", ()),) }
        lines(reason + result.lines)
      }
    },
  )).flatten(),
)

#if data.documents.len() > 0 {
  heading(words.documents)
  listing(words.document, data.documents)
}

#pagebreak()
#banner(words.annex)
#heading(words.proof)
#words.how

#raw(words.command)

#if data.hashes.len() > 0 {
  heading(words.documents)
  listing(words.hash, data.hashes, columns: (1fr, 2fr))
}
