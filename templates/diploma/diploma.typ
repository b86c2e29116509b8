// A4 landscape. Every text comes as data from bot/render/diploma.py; the ornaments are drawn here.
#let diplomas = json(bytes(sys.inputs.diplomas))
#let (navy, gold, ivory) = (rgb("#12304f"), rgb("#a87b1f"), rgb("#fffdf6"))
#let (width, height) = (297mm, 210mm)

#let trace(points, stroke) = place(curve(
  stroke: stroke,
  curve.move(points.first()),
  ..points.slice(1).map(curve.line),
))

// Four sine waves in quadrature, which meet at both ends of the band.
#let waves(length, at) = {
  let periods = calc.round(length / 12mm)
  let steps = int(periods) * 16
  for (phase, amplitude) in ((0deg, 2.6mm), (180deg, 2.6mm), (0deg, 1.3mm), (180deg, 1.3mm)) {
    let point(i) = at(length * i / steps, amplitude * calc.sin(22.5deg * i + phase))
    trace(range(steps + 1).map(point), 0.45pt + gold)
  }
}

#let border = {
  let rule(inset, stroke) = place(dx: inset, dy: inset, rect(
    width: width - 2 * inset, height: height - 2 * inset, stroke: stroke,
  ))
  let middle = 14mm
  place(dx: 9mm, dy: 9mm, rect(width: width - 18mm, height: height - 18mm, fill: ivory))
  rule(9mm, 2.4pt + navy)
  rule(18.5mm, 0.8pt + navy)
  rule(19.7mm, 0.3pt + navy)
  for y in (middle, height - middle) { waves(width - 37mm, (t, s) => (18.5mm + t, y + s)) }
  for x in (middle, width - middle) {
    waves(height - 37mm, (t, s) => (x + s, 18.5mm + t))
    for y in (middle - 0.25mm, height - middle + 0.25mm) {
      let x = x + if x < width / 2 { -0.25mm } else { 0.25mm }
      place(dx: x - 4.75mm, dy: y - 4.75mm, square(size: 9.5mm, fill: navy))
      place(dx: x, dy: y, polygon(fill: gold.lighten(35%),
        (0mm, -2.4mm), (2.4mm, 0mm), (0mm, 2.4mm), (-2.4mm, 0mm)))
    }
  }
}

#let rosette = box(width: 34mm, height: 34mm, {
  set align(top + left)
  for turn in range(4) {
    trace(range(361).map(degree => {
      let radius = 14mm + 2.8mm * calc.sin(degree * 12deg + turn * 90deg)
      (17mm + radius * calc.cos(degree * 1deg), 17mm + radius * calc.sin(degree * 1deg))
    }), 0.45pt + gold)
  }
  place(center + horizon, circle(radius: 10.4mm, fill: navy))
  place(center + horizon, circle(radius: 9.3mm, stroke: 0.5pt + gold.lighten(35%)))
})
#let seal(mark) = box({
  rosette
  place(center + horizon, text(34pt, fill: ivory, weight: "bold", mark))
})

// A Yagi antenna, as a rule between two lines of text.
#let yagi = box(width: 64mm, height: 7mm, {
  set align(top + left)
  set line(stroke: (paint: gold, thickness: 0.8pt, cap: "round"))
  place(line(start: (0mm, 3.5mm), end: (64mm, 3.5mm)))
  for (index, x) in (0, 5, 9, 16, 24, 33, 43, 53, 64).enumerate() {
    let half = 3.5mm - index * 0.22mm
    place(line(start: (x * 1mm, 3.5mm - half), end: (x * 1mm, 3.5mm + half)))
  }
})

// One centred line at a fixed height, shrunk if it is too long: there is never a second page.
#let row(y, body) = place(top + center, dy: y, context {
  let ratio = calc.min(1, 235mm / calc.max(measure(body).width, 1mm))
  scale(ratio * 100%, reflow: true, box(width: measure(body).width + 1pt, body))
})

#set document(title: sys.inputs.title)
#set page(width: width, height: height, margin: 0mm, background: place(top + left, border))
#set text(font: "Libertinus Serif", lang: "fr", fill: navy)
#show regex("\\b1er\\b"): [1#super[er]]

#let corner(side, first, second) = place(top + side, dy: 162.5mm, pad(x: 30mm, box(
  width: 96mm, align(center, text(14pt)[#first \ #emph(second)]),
)))

#for texts in diplomas { page({
  row(30mm, text(13pt, tracking: 2.6pt, upper[Réseau des Émetteurs Français]))
  row(42mm, text(46pt, tracking: 5pt, fill: gold, smallcaps(texts.kind)))
  row(60mm, text(22pt, weight: "semibold", texts.contest))
  row(69.5mm, text(13pt, style: "italic", texts.dates))
  row(78mm, yagi)
  row(90mm, text(15pt, style: "italic", texts.to))
  let is-call = texts.name == upper(texts.name) // operators slash the zero of a call
  row(99mm, text(62pt, weight: "bold", tracking: 2pt, slashed-zero: is-call, texts.name))
  row(119.5mm, text(13pt, tracking: 0.6pt, texts.origin))
  row(131mm, text(21pt, weight: "semibold", texts.place))
  row(140mm, text(15pt, texts.ranking))
  row(150mm, seal(texts.seal))
  corner(left, texts.score, texts.feat)
  corner(right, [Fait le #texts.issued], [Commission des concours])
}) }
