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
  ..data.timeline.map(entry => (
    [#entry.at \ #caption[\##entry.sequence · +#entry.seconds s]],
    {
      block(sticky: true, below: 6pt)[#strong(entry.title) #h(4pt) #text(quiet, entry.actor)]
      let reason = if entry.reason == "" { () } else { ((words.reason, entry.reason, "", ()),) }
      lines(reason + entry.lines)
    },
  )).flatten(),
)

#if data.documents.len() > 0 {
  heading(words.documents)
  listing(words.document, data.documents)
}

#heading(words.proof)
#words.how

#raw(words.command)
