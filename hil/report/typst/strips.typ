// Rows of a long table of results, a few to a page, in the type of the bundled certificate.
#import "/tables.typ": data, results-layout

#set text(8.5pt, font: ("Libertinus Serif", "NanumGothic"), lang: "en", ligatures: false)
#set text(number-width: "tabular", hyphenate: false)
#set par(leading: 0.55em)
#set page(width: 170mm, height: auto, margin: 0pt, fill: none)

#context {
  let laid = results-layout(data, 170mm)
  set text(laid.size)
  for strip in data.points {
    pagebreak(weak: true)
    (laid.table)(columns: laid.widths, ..(laid.lines)(strip.rows).flatten())
  }
}
