// Draws a plot from fieldkit/protocols/formats/drawing.py. Lines differ by dash as well as by
// colour, since most protocols are printed in black.

#let strokes = (
  signal: (paint: black, thickness: 0.4pt, join: "round"),
  baseline: (paint: rgb("#c01818"), thickness: 0.6pt, dash: "densely-dashed"),
  bound: (paint: rgb("#1848b0"), thickness: 0.8pt),
  noise: (paint: rgb("#b8d4f0"), thickness: 0.4pt),
  drift: (paint: rgb("#e04818"), thickness: 1.1pt),
  pulse: (paint: rgb("#c01818"), thickness: 0.6pt),
  centre: (paint: rgb("#187030"), thickness: 0.6pt, dash: "dotted"),
  warning: (paint: rgb("#b87000"), thickness: 0.7pt, dash: "dashed"),
  action: (paint: rgb("#c01818"), thickness: 0.9pt),
  limit: (paint: rgb("#c01818"), thickness: 0.9pt),
)

#let dot(role) = circle(radius: 1.4pt, fill: strokes.at(role).paint)

// Content whose `side` touches the point (x, y).
#let pinned(x, y, side, body) = place(dx: x, dy: y, box(width: 0pt, height: 0pt, place(
  side,
  box(width: 30mm, align(side.x, body)),
)))

#let shape(one, width, height) = {
  let points = one.points.map(((x, y)) => (x * width, y * height))
  let pen = strokes.at(one.role)
  if one.kind == "band" {
    place(polygon(fill: pen.paint, ..points))
  } else if one.kind == "line" {
    place(curve(stroke: pen, curve.move(points.first()), ..points.slice(1).map(curve.line)))
  } else {
    for ((x, y), label) in points.zip(one.labels) {
      pinned(x, y, center + horizon, dot(one.role))
      let (side, gap) = if x < 0.8 * width { (left, 3pt) } else { (right, -3pt) }
      pinned(x + gap, calc.max(5pt, calc.min(y, height - 5pt)), side + horizon, label)
    }
  }
}

#let key(one) = {
  let pen = strokes.at(one.role)
  let sample = if one.kind == "band" { rect(width: 5mm, height: 4pt, fill: pen.paint) } else if (
    one.kind == "line"
  ) { line(length: 5mm, stroke: pen) } else { dot(one.role) }
  box(box(height: 5pt, align(horizon, sample)) + h(1mm) + one.label)
}

// `across` such plots fill the width of a page's text.
#let plot(data, across) = context {
  set text(size: 7pt)
  set align(left)
  let whole = (175mm - (across - 1) * 4mm) / across
  let margin = calc.max(..data.y_ticks.map(tick => measure(tick.last()).width), 7mm) + 1.5mm
  let (width, height) = (whole - margin - 3mm, 30mm)
  block(width: whole, height: height + 11.5mm, {
    place(data.y)
    place(bottom + right, dx: -3mm, dy: -1mm, data.x)
    place(bottom, dy: -1mm, data.legend.map(key).join(h(3mm)))
    place(dx: margin, dy: 3.5mm, {
      let faint = 0.3pt + luma(220)
      for (at, label) in data.x_ticks {
        place(dx: at * width, line(angle: 90deg, length: height, stroke: faint))
        pinned(at * width, height + 1mm, center + top, label)
      }
      for (at, label) in data.y_ticks {
        place(dy: at * height, line(length: width, stroke: faint))
        pinned(-1mm, at * height, right + horizon, label)
      }
      place(box(width: width, height: height, stroke: 0.4pt, clip: true, {
        for one in data.shapes { shape(one, width, height) }
      }))
    })
  })
}
