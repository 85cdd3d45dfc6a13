package pattern

import (
	"math"
	"strings"

	"github.com/cvbsgen/cvbsgen/picture"
	"github.com/cvbsgen/cvbsgen/standard"
)

// smallCard is the test card of a narrowband raster, which has room for about
// five letters across. Its unit is the picture's shorter side.
func smallCard(std standard.Standard) cardLayout {
	unit := min(std.Raster.Upright().Aspect, 1)
	at := func(left, top, right, bottom float64) box {
		return box{left * unit, top * unit, right * unit, bottom * unit}
	}
	l := cardLayout{
		text: strings.ToUpper(std.Name), clockPart: [2]int{len("00:00:"), len("00:00:00")},
		textPlate: at(-0.47, -0.72, 0.47, -0.42), clockPlate: at(-0.22, -0.17, 0.22, 0.17),
		track: at(-0.4, 0.63, 0.4, 0.73), markerSize: 0.1 * unit,
	}
	l.paint = func(c *canvas) {
		var steps []shader
		for i := range 5 {
			steps = append(steps, solid(grey(float64(i)/4)))
		}
		c.paint(everywhere, solid(grey(0.5)))
		c.paint(at(-1, -0.75, 1, -0.41), solid(grey(0)))
		c.paint(everywhere, c.disc(0.375*unit, solid(grey(1))))
		c.paint(everywhere, c.disc(0.31*unit, solid(grey(0))))
		c.paint(at(-1, 0.42, 1, 0.6), c.stripes(-unit/2, unit/2, steps...))
		c.paint(at(-1, 0.6, 1, 0.76), solid(grey(0)))
		// A taller picture has room for a grating each way.
		bars := func(t float64) (picture.Colour, float64) {
			return grey(0.5 + 0.5*math.Sin(2*math.Pi*t*7.5/unit)), 1
		}
		c.paint(at(-1, -2, 1, -0.82), func(x, _ float64) (picture.Colour, float64) { return bars(x) })
		c.paint(at(-1, 0.82, 1, 2), func(_, y float64) (picture.Colour, float64) { return bars(y) })
	}
	return l
}
