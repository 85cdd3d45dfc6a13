package pattern

import (
	"cmp"
	"slices"

	"github.com/cvbsgen/cvbsgen/picture"
)

func (b bench) flat(c picture.Colour) *chart { return b.chart(b.block(0, 1, c)) }

func (b bench) flatNamed(name string) (picture.Source, error) {
	c, err := parseColour(cmp.Or(name, "50%"))
	if err != nil {
		return nil, err
	}
	return b.flat(c), nil
}

func (b bench) bars(level float64) picture.Source {
	colours := slices.Concat([]picture.Colour{grey(1)}, hues(level), []picture.Colour{grey(0)})
	return b.chart(b.strip(0, 1, colours...)...)
}

// smpte follows SMPTE EG 1, in sevenths of the width.
func (b bench) smpte() picture.Source {
	const seventh = 1.0 / 7
	black, top := grey(0), append([]picture.Colour{grey(0.75)}, hues(0.75)...)
	minusI, plusQ := chroma(b.percent(20), 303), chroma(b.percent(20), 33)
	return b.chart().
		put(0, 0.67, b.strip(0, 1, top...)...).
		put(0.67, 0.75, b.strip(0, 1, top[6], black, top[4], black, top[2], black, top[0])...).
		put(0.75, 1, b.strip(0, 5*seventh, minusI, grey(1), plusQ, black)...).
		put(0.75, 1, b.strip(5*seventh, 6*seventh, grey(b.percent(-4)), black, grey(b.percent(4)))...)
}

// pluge has the layout of ITU-R BT.814-4 Annex 2.
func (b bench) pluge() picture.Source {
	const (
		offset  = 16.0 / 876 // ten-bit codes 80 and 48, about a black of 64
		stripe  = 1.0 / 108
		stripes = 20
	)
	light, dark := grey(offset), grey(-offset)
	c := b.chart().
		put(0.433, 0.567, b.block(0.4625, 0.5375, grey(1))).
		put(0.300, 0.433, b.block(0.6875, 0.8375, light)).
		put(0.567, 0.700, b.block(0.6875, 0.8375, dark))
	for i := range stripes {
		top, shade := 0.319+2*stripe*float64(i), light
		if i >= stripes/2 {
			shade = dark
		}
		c.put(top, top+stripe, b.block(0.1625, 0.3125, shade))
	}
	return c
}
