// Sets the model of fieldkit/protocols/model.py. Its strings are placed, never evaluated.
#import "plot.typ": plot

#let data = json(bytes(sys.inputs.data))
#let page-height = 255mm

// A line may break at an empty box, which unlike a zero-width space is not copied with the text.
#let rich(runs) = for (string, lowered) in runs {
  let words = string.split("\u{200b}").map(piece => [#piece]).join(box())
  if lowered { sub(typographic: false, size: 0.72em, words) } else { words }
}

#set document(title: data.name, author: data.author)
#set text(font: "Libertinus Serif", size: 10pt, lang: "ru", hyphenate: false, ligatures: false)
#set par(leading: 0.5em, spacing: 0.7em)
#set page(
  paper: "a4",
  margin: (left: 22mm, right: 13mm, top: 16mm, bottom: 22mm),
  header: if data.mark != "" { align(right, strong(data.mark)) },
  background: if data.mark != "" { rotate(-45deg, text(84pt, luma(232), strong(data.mark))) },
  footer: context {
    set text(7.5pt)
    let (word, of) = data.page
    line(length: 100%, stroke: 0.4pt)
    grid(
      columns: (1fr, auto),
      [#data.name \ #data.footer],
      [#word #counter(page).display() #of #counter(page).final().first()],
    )
  },
)
// The font's raised figures are too small to tell 10⁻¹¹ from 10⁻¹³.
#show regex("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+"): set text(1.3em, baseline: 0.16em, top-edge: 0.5em)
// A unit is not parted at its slash, nor hours from their figure.
#show regex("\b[а-яА-Я]{1,4}/[а-яА-Я]{1,3}|\b\d{1,3} ч\b"): box
#show heading: it => block(
  above: if it.level == 1 { 1.25em } else { 1em },
  below: 0.6em,
  sticky: true,
  text(if it.level == 1 { 11pt } else { 10pt }, it.body),
)

// On one page, unless it would leave much of a page empty.
#let together(most, body) = layout(size => block(
  width: 100%,
  breakable: measure(body, width: size.width).height > most * page-height,
  body,
))

#let title(one) = align(center, {
  for (index, words) in one.above.enumerate() {
    par(if index == 0 { text(11pt, strong(rich(words))) } else { text(9pt, rich(words)) })
  }
  if one.above != () { line(length: 100%, stroke: 0.6pt) }
  block(above: 1.3em, below: 0.8em, text(14pt, strong(rich(one.text))))
  for words in one.below { par(text(11pt, rich(words))) }
  v(0.4em)
})

#let paragraph(one) = {
  let body = rich(one.text)
  if one.style == "note" { block(above: 0.55em, text(8.5pt, body)) }
  if one.style == "plain" { par(body) }
  if one.style == "strong" { par(strong(body)) }
  if one.style == "item" { list(marker: [—], body) }
  if one.style == "boxed" { block(width: 100%, stroke: 0.8pt, inset: 5pt, strong(body)) }
}

#let fields(one) = grid(
  columns: (62mm, 1fr),
  inset: (y: 2.8pt, right: 4pt),
  stroke: (bottom: 0.3pt + luma(190)),
  ..one.rows.join().map(rich),
)

#let styles = (plain: body => body, strong: strong, struck: strike.with(stroke: 0.6pt))

#let tabulated(one) = {
  if one.caption != () { block(sticky: true, below: 0.5em, rich(one.caption)) }
  set text(9pt)
  set par(leading: 0.42em)
  table(
    columns: one.widths.map(width => width * 1fr),
    stroke: 0.4pt,
    inset: (x: 3pt, y: 3.2pt),
    align: (x, _) => horizon + if one.prose.at(x) { left } else { center },
    table.header(..one.head.map(((words, _, across, down)) => table.cell(
      colspan: across,
      rowspan: down,
      align: center + horizon,
      fill: luma(240),
      text(8.5pt, rich(words)),
    ))),
    ..one.body.map(((words, style, _, down)) => table.cell(
      rowspan: down,
      styles.at(style)(rich(words)),
    )),
  )
}

#let figures(one) = for row in one.figures.chunks(one.across) {
  block(above: 1em, breakable: false, grid(
    columns: (1fr,) * one.across,
    column-gutter: 4mm,
    ..row.map(((caption, drawn)) => {
      plot(drawn, one.across)
      block(above: 0.3em, width: 100%, align(center, text(8.5pt, rich(caption))))
    }),
  ))
}

#let signatures(one) = for (post, name) in one.signers {
  let ruled(body) = grid.cell(stroke: (bottom: 0.4pt), inset: (bottom: 3pt), body)
  block(above: 2.2em, together(0.3, grid(
    columns: (58mm, 40mm, 1fr),
    column-gutter: 4mm,
    row-gutter: 2pt,
    align: (left + bottom, center + bottom, center + bottom),
    pad(bottom: 3pt, rich(post)), ruled[], ruled(rich(name)),
    [], ..one.hints.map(hint => text(7pt, hint)),
  )))
}

#let blocks(every) = for (index, one) in every.enumerate() {
  if one.kind == "Title" { title(one) }
  if one.kind == "Heading" {
    if one.new_page { pagebreak(weak: true) }
    heading(level: one.level, rich(one.text))
  }
  if one.kind == "Paragraph" { paragraph(one) }
  if one.kind == "Fields" { fields(one) }
  if one.kind == "Table" {
    // A short table stays with what is said under it.
    let noted = every.at(index + 1, default: one).kind == "Paragraph" and one.body.len() < 100
    let above = if one.caption == () { 0.8em } else { 1.2em }
    block(above: above, sticky: noted, together(0.3, tabulated(one)))
  }
  if one.kind == "Figures" { figures(one) }
  if one.kind == "Signatures" { signatures(one) }
  if one.kind == "Together" { block(above: 1.25em, together(0.6, blocks(one.blocks))) }
}

#blocks(data.blocks)
