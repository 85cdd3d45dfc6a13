package narrowband

import (
	"math"
	"slices"

	"github.com/cvbsgen/cvbsgen/dsp"
)

// darkAt reports whether one point of every line is as dark as any.
func (d *disc) darkAt(x []float32, point int) bool {
	const leeway = 0.2 // of the height
	below, above := d.excursion(x, point)
	return below <= leeway*max(above, float32(d.white))
}

// excursion returns how far the signal goes below and above the straight lines
// that join one point of every line. A high-pass filter hardly changes that.
func (d *disc) excursion(x []float32, point int) (below, above float32) {
	for n := d.width(); point+n < len(x); point += n {
		slope := (x[point+n] - x[point]) / float32(n)
		for i, v := range x[point:][:n] {
			height := v - x[point] - slope*float32(i)
			below, above = max(below, -height), max(above, height)
		}
	}
	return below, above
}

// band is a run of points that are dark on every line.
type band struct {
	sign        float32
	from, width int
}

func (d *disc) bands(x []float32, sign float32) (found []band) {
	const narrowest = 4 // points
	n := d.width()
	signed, dark := make([]float32, len(x)), make([]bool, n)
	dsp.Scale(signed, x, sign, 0)
	for point := range dark {
		dark[point] = d.darkAt(signed, point)
	}
	for from := range dark {
		width := 0
		for !dark[wrap(from-1, n)] && dark[(from+width)%n] {
			width++
		}
		if width >= narrowest {
			found = append(found, band{sign, from, width})
		}
	}
	return found
}

// findStrip settles the polarity, and returns how far from a position the lines
// begin. Black in the picture looks like more strip, and white like the strip of
// an inverted signal; so the position itself is kept if it can be 0H.
func (d *disc) findStrip(at float64, lines int, invert bool) (phase float64) {
	x, n := smoothed(d.lines(at, lines)), d.width()
	bands := slices.Concat(d.bands(x, 1), d.bands(x, -1))
	strip, ok := d.likeliest(bands)
	if invert {
		d.sign = map[bool]float32{true: -strip.sign, false: -1}[ok]
		bands = slices.DeleteFunc(bands, func(b band) bool { return b.sign != d.sign })
		if strip, ok = d.likeliest(bands); !ok && len(bands) > 0 {
			strip, ok = slices.MaxFunc(bands, func(a, b band) int { return a.width - b.width }), true
		}
	}
	d.strip = ok
	if ok {
		below, above := d.excursion(x, (strip.from+strip.width/2)%n)
		d.sign, d.white = strip.sign, float64(max(below, above))
	}
	// A signal may have no strip, but black at one end of the picture.
	const reach = 2 * tipReach
	switch wide := float64(strip.width) > d.stripWidth(); {
	case !ok || strip.coversStart(n):
		return 0
	case wide && wrap(strip.from+reach, n) <= 2*reach:
		d.stripAt = 3 * reach
		return 0
	case wide && wrap(strip.from+strip.width+reach, n) <= 2*reach:
		d.stripAt = -3 * reach
		return 0
	}
	return math.Remainder(float64(strip.from)+float64(strip.width-1)/2, float64(n)) * d.period / float64(n)
}

func (d *disc) stripWidth() float64 { return points(d.raster.FrontPorch + d.raster.PictureStart) }

func (b band) coversStart(n int) bool { return b.from+b.width > n+tipReach && b.from < n-tipReach }

// likeliest returns the band that is most likely to be the strip.
func (d *disc) likeliest(bands []band) (band, bool) {
	n, nominal := d.width(), d.stripWidth()
	slices.SortStableFunc(bands, func(a, b band) int { return b.width - a.width })
	for _, suits := range []func(band) bool{
		func(b band) bool { return b.sign > 0 && b.coversStart(n) },
		func(b band) bool { return math.Abs(float64(b.width)/nominal-0.75) < 0.2 }, // less its edges
		func(b band) bool { return b.coversStart(n) },
		func(b band) bool { return b.sign > 0 },
	} {
		if i := slices.IndexFunc(bands, suits); i >= 0 {
			return bands[i], true
		}
	}
	return band{}, false
}
