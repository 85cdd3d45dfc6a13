package main

import (
	"math"
	"math/rand/v2"

	"github.com/cvbsgen/cvbsgen/picture"
)

// paint gives a shape's colour at a pixel.
type paint func(x, y float64) picture.Colour

// drawGraphics scatters shapes at random, for what photographs lack and captions and test
// cards have: full colours, hard edges, gratings and stripes.
func drawGraphics(random *rand.Rand) *still {
	const width, height, shapes = 800, 400, 80
	pixels := make([]picture.Colour, width*height)
	for range shapes {
		middleX, middleY := width*random.Float64(), height*random.Float64()
		halfWidth, halfHeight := logUniform(random, 2, 400), logUniform(random, 2, 150)
		fill, round := choosePaint(random), random.IntN(4) == 0
		for y := max(int(middleY-halfHeight), 0); y < min(int(middleY+halfHeight), height); y++ {
			for x := max(int(middleX-halfWidth), 0); x < min(int(middleX+halfWidth), width); x++ {
				dx, dy := float64(x)-middleX, float64(y)-middleY
				if !round || math.Hypot(dx/halfWidth, dy/halfHeight) < 1 {
					pixels[y*width+x] = fill(dx, dy)
				}
			}
		}
	}
	graphics := newStill(width, height, func(x, y int) picture.Colour { return pixels[y*width+x] })
	graphics.stillness = 0.45
	return graphics
}

func choosePaint(random *rand.Rand) paint {
	a, b := chooseColour(random), chooseColour(random)
	switch kind := random.IntN(10); {
	case kind < 3: // a grating in luma, upright or not, which may sweep and may lie on a colour
		across, down := 0.43*random.Float64(), float64(random.IntN(2))*(random.Float64()-0.5)
		sweep, depth := float64(random.IntN(2))*random.NormFloat64()/2000, 0.4*random.Float64()
		tint := float64(random.IntN(3)) / 3
		return func(x, y float64) picture.Colour {
			luma := 0.5 + depth*math.Sin(2*math.Pi*((across+sweep*x/2)*x+down*y))
			return picture.Colour{Y: luma, U: tint * b.U, V: tint * b.V}
		}
	case kind < 4: // stripes of two colours, or of opposite hues
		rows := float64(3 + random.IntN(8))
		if random.IntN(2) == 0 {
			a, b = picture.Colour{Y: 0.5, U: a.U / 2, V: a.V / 2}, picture.Colour{Y: 0.5, U: -a.U / 2, V: -a.V / 2}
		}
		return func(_, y float64) picture.Colour { return [...]picture.Colour{a, b}[int(math.Floor(y/rows))&1] }
	default:
		return func(_, _ float64) picture.Colour { return a }
	}
}

func chooseColour(random *rand.Rand) picture.Colour {
	switch level := random.Float64(); random.IntN(3) {
	case 0:
		return picture.Colour{Y: level}
	case 1:
		primary := func() float64 { return float64(random.IntN(2)) * (0.5 + level/2) }
		return picture.RGB(primary(), primary(), primary())
	default:
		return picture.RGB(level, random.Float64(), random.Float64())
	}
}

func logUniform(random *rand.Rand, low, high float64) float64 {
	return low * math.Pow(high/low, random.Float64())
}
