#import "/pdf/letterhead.typ": *
#show: letterhead

#for (title, labels, height) in data.sections {
  heading(title)
  table(columns: (1fr,) * labels.len(), rows: height * 1mm, ..labels.map(caption))
}
#heading(data.level_title)
#for level in data.levels [#box[#tick #level] #h(1em) ]

#data.decided #blank(30mm)
#heading(data.units_title)
#listing(data.unit_labels, ((v(5mm),) * data.unit_labels.len(),) * 3)
#heading(data.outcome_title)
#for outcome in data.outcomes [#box[#tick #outcome] #h(1em) ]
#table(columns: (1fr, 1fr), rows: 12mm, ..data.closing.map(caption))
