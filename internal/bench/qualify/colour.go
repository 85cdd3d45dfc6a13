package qualify

import (
	"fmt"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/stat"
)

// colours gathers the colour bars of decoded pictures, row by row, as U + jV.
type colours struct {
	want, got    []complex128
	white, black []float64
}

func (c *colours) add(s *renderer, got *frame) {
	const bars, halfWidth, clearance = 8, 0.03, 0.02
	for y := s.y(margin); y < s.y(min(s.bands[0].bottom-clearance, 1-margin)); y++ {
		luma := func(from, to float64) float64 {
			return (got.planes[0].mean(y, s.x(from), s.x(to)) - zeroCode[0]) / codeSpan[0]
		}
		c.white = append(c.white, luma(margin, margin+halfWidth))
		c.black = append(c.black, luma(1-margin-halfWidth, 1-margin))
		for bar := 1.5; bar < bars-1 && s.coloured(); bar++ {
			chroma := func(f *frame) complex128 {
				left, right := s.x(bar/bars-halfWidth)/2, s.x(bar/bars+halfWidth)/2
				u := (f.planes[1].mean(y, left, right) - zeroCode[1]) / codesPerUnit[1]
				v := (f.planes[2].mean(y, left, right) - zeroCode[2]) / codesPerUnit[2]
				return complex(u, v)
			}
			c.want, c.got = append(c.want, chroma(s.truth)), append(c.got, chroma(got))
		}
	}
}

// colourless is the saturation below which a bar has no hue.
const colourless = 0.05

func degrees(z complex128) float64 { return cmplx.Phase(z) * 180 / math.Pi }

// errors returns the rms errors of hue, in degrees, and of saturation, in percent. Each row
// counts by itself, so that errors which alternate do not cancel.
func (c *colours) errors() (hue, saturation float64) {
	for i, want := range c.want {
		ratio := c.got[i] / want
		saturation += math.Pow(100*(cmplx.Abs(ratio)-1), 2)
		if cmplx.Abs(ratio) > colourless {
			hue += math.Pow(degrees(ratio), 2)
		}
	}
	return math.Sqrt(hue / float64(len(c.want))), math.Sqrt(saturation / float64(len(c.want)))
}

// fit returns the least-squares a and b of got = a·want + b·conj(want). The first turns
// and scales the colours, and the second mirrors them.
func (c *colours) fit() (a, b complex128) {
	var power, square, direct, mirrored complex128
	for i, z := range c.want {
		power += z * cmplx.Conj(z)
		square += z * z
		direct += c.got[i] * cmplx.Conj(z)
		mirrored += c.got[i] * z
	}
	determinant := power*power - square*cmplx.Conj(square)
	return (direct*power - mirrored*cmplx.Conj(square)) / determinant, (mirrored*power - direct*square) / determinant
}

// mirrors names the reflections of the chroma plane, by a quarter turn each.
var mirrors = [4]string{"V is inverted", "U and V are swapped", "U is inverted", "U and V are swapped and inverted"}

// fault names the likeliest cause of errors beyond the limits, if there are any.
func (c *colours) fault(l limits) string {
	hue, saturation := c.errors()
	a, b := c.fit()
	switch gain := cmplx.Abs(a) + cmplx.Abs(b); {
	case hue <= l.hue && saturation <= l.saturation:
		return ""
	case gain < 2*colourless:
		return "there is no colour"
	case cmplx.Abs(b) > 2*cmplx.Abs(a):
		return mirrors[int(math.Round(degrees(b)/90))&3]
	case hue > l.hue && math.Abs(degrees(a)) > hue/2:
		return fmt.Sprintf("hue is turned by %+.1f°", degrees(a))
	case hue > l.hue && c.alternation() > hue/2:
		return fmt.Sprintf("hue alternates from line to line by ±%.1f° (Hanover bars)", c.alternation())
	case hue > l.hue:
		return fmt.Sprintf("hue is uneven, by %.1f° rms", hue)
	case math.Abs(100*cmplx.Abs(a)-100) > saturation/2:
		return fmt.Sprintf("saturation is %.0f %%", 100*cmplx.Abs(a))
	}
	return fmt.Sprintf("saturation is uneven, by %.0f %% rms", saturation)
}

// alternation returns the part of the error in hue that changes sign with each line of a field.
func (c *colours) alternation() float64 {
	const apart = 2 * 6 // two rows of six bars
	var sum float64
	for i := apart; i < len(c.want); i++ {
		sum -= degrees(c.got[i]/c.want[i]) * degrees(c.got[i-apart]/c.want[i-apart])
	}
	return math.Sqrt(max(sum, 0) / float64(len(c.want)-apart))
}

func (c *colours) levelFault(l limits) string {
	black, white := 100*stat.Mean(c.black, nil), 100*stat.Mean(c.white, nil)
	if max(math.Abs(black), math.Abs(white-100)) <= l.level {
		return ""
	}
	return fmt.Sprintf("black is at %.0f %% and white at %.0f %%", math.Round(black)+0, white)
}
