// A page for each plot, to become a picture in a Word document.
#import "plot.typ": plot

#let data = json(bytes(sys.inputs.data))
#set page(width: auto, height: auto, margin: (x: 0pt, y: 1mm))
#set text(font: "Libertinus Serif", lang: "ru")
#data.plots.map(one => plot(one, data.across)).join(pagebreak())
