package main

import (
	"math"
	"math/rand/v2"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/separation/wiener"
)

// A row of a clip has pixels to spare at both ends, for the filters.
const spare, rowWidth = 32, wiener.Width + 2*spare

// row is Y, U and V.
type row [3][rowWidth]float32

// view is a picture that moves. Distances are in pixels and rows, and time is in fields.
type view struct {
	*still
	x, y            float64
	speedX, speedY  float64
	zoom, shear     float64 // the change of speed across, for a pixel and for a row
	shake           float64 // the change of speed in a field, as a fraction of it
	fade            float64
	saturation, hue float64
}

func chooseView(random *rand.Rand, of *still, moves bool) view {
	v := view{still: of, saturation: 1}
	v.x, v.y = float64(random.IntN(2*v.width)), float64(random.IntN(2*v.height))
	if random.IntN(2) == 0 {
		v.saturation, v.hue = 0.3+random.Float64(), 2*math.Pi*random.Float64()
	}
	if !moves {
		return v
	}
	sin, cos := math.Sincos(2 * math.Pi * random.Float64())
	speed := logUniform(random, 0.06, 24)
	v.speedX, v.speedY = speed*cos, speed*sin*[...]float64{1, 1, 0.5, 0.2, 0}[random.IntN(5)]
	sometimes := func(size float64) float64 { return float64(random.IntN(4)/3) * size * random.NormFloat64() }
	v.zoom, v.shear, v.shake, v.fade = sometimes(speed/1000), sometimes(speed/200), sometimes(0.1), sometimes(0.02)
	return v
}

// clip is a few fields of video: a background, perhaps with things in front of it.
type clip struct {
	background, things view
	size               float64 // of the things, which are discs in a row
	// cadence holds the time at which each field was taken, from the middle of the clip.
	cadence [wiener.Fields]float64
	// shown says in which fields the things are there. Without a size they fill the picture.
	shown [wiener.Fields]bool

	interpolator *dsp.Resampler
	scratch      [2][widest]float32
}

// choose makes it another clip.
func (c *clip) choose(random *rand.Rand, background, things *still) {
	c.size = logUniform(random, 15, 150)
	backgroundMoves, thingsMove := random.Float64() < 0.3, random.IntN(2) == 0
	var shown func(t int) bool
	switch kind, start := random.Float64(), random.IntN(wiener.Fields); {
	case kind < 0.22:
		thingsMove, shown = true, func(int) bool { return true }
	case kind < 0.25: // a cut
		c.size, shown = 0, func(t int) bool { return t > start }
	case kind < 0.29: // things that blink, or come and go
		fields := 1 << random.IntN(4)
		shown = func(t int) bool { return (start+t)/fields%2 == 0 }
	case kind < 0.32: // things that flicker
		shown = func(int) bool { return random.IntN(2) == 0 }
	default:
		backgroundMoves, shown = random.Float64() > background.stillness, func(int) bool { return false }
	}
	for t := range c.shown {
		c.shown[t] = shown(t)
	}
	c.background, c.things = chooseView(random, background, backgroundMoves), chooseView(random, things, thingsMove)

	// Film is shown for two fields a frame, or for three and two in turn.
	held, start := [...]float64{1, 1, 1, 1, 1, 1, 2, 2, 2, 2.5}[random.IntN(10)], random.IntN(10)
	for t := range c.cadence {
		c.cadence[t] = held*math.Floor(float64(start+t)/held) - float64(start) - wiener.Fields/2
	}
}

// draw sets dst to row y of field t.
func (c *clip) draw(dst *row, t, y int) {
	time := c.cadence[t]
	if c.shown[t] && c.size == 0 {
		c.drawView(dst, &c.things, time, y)
		return
	}
	c.drawView(dst, &c.background, time, y)
	if !c.shown[t] {
		return
	}
	var front row
	c.drawView(&front, &c.things, time, y)
	down := math.Remainder(c.things.y+float64(y)+c.things.speedY*time, 2*c.size)
	halfWidth := math.Sqrt(c.size*c.size - down*down)
	for x := range rowWidth {
		across := (c.things.x + float64(x) + c.things.speedX*time) / (4 * c.size)
		cover := float32(min(max(halfWidth-4*c.size*math.Abs(across-math.Round(across)), 0), 1))
		for k := range dst {
			dst[k][x] += cover * (front[k][x] - dst[k][x])
		}
	}
}

func (c *clip) drawView(dst *row, v *view, time float64, y int) {
	const lead = 100 // pixels, which leave room for the zoom
	travel := time * (1 + v.shake*time/2)
	step := 1 + v.zoom*travel
	left := v.x + (v.speedX+v.shear*float64(y))*travel - (step-1)*rowWidth/2
	for k := range dst {
		source := c.scratch[0][:rowWidth+2*lead]
		v.row(source, c.scratch[1][:], k, int(math.Floor(left))-lead, v.y+float64(y)+v.speedY*travel)
		c.interpolator.Resample(dst[k][:], source, dsp.Timebase{Start: lead + left - math.Floor(left), Step: step})
	}
	gain := 1 + v.fade*time
	dsp.Scale(dst[0][:], dst[0][:], float32(gain), 0)
	sin, cos := math.Sincos(v.hue)
	s, k := float32(gain*v.saturation*sin), float32(gain*v.saturation*cos)
	for x, u := range &dst[1] {
		dst[1][x], dst[2][x] = k*u-s*dst[2][x], s*u+k*dst[2][x]
	}
}
