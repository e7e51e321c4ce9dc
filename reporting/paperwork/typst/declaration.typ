#import "parts.typ": *
#show: letterhead

#set text(11pt)
#let titled = titled.with(above: 20pt)

#v(8pt)
#patient()
#findings(between: [ · ])

#titled(data.declaration, part => pad(top: 4pt, text(13pt, par(leading: 0.7em, part.text))))
#if data.as_signed != false {
  text(9pt, quiet)[#data.as_signed.title#colon #emph(data.as_signed.text)]
}

#block(width: 100%, stroke: 1.2pt + ink, inset: 9pt, above: 16pt, text(12pt, weight: "bold", data.not_final))

#titled(data.advice, part => listed(part.lines))
#titled(data.capacity, part => listed(part.lines))

#block(breakable: false, above: 24pt)[
  #data.made
  #signatures()
  #text(9pt, quiet, data.closing)
]
