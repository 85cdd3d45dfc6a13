package pattern

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"golang.org/x/image/colornames"

	"github.com/cvbsgen/cvbsgen/picture"
	"github.com/cvbsgen/cvbsgen/standard"
)

func grey(level float64) picture.Colour { return picture.Colour{Y: level} }

// chroma returns subcarrier alone, of a peak amplitude and a phase.
func chroma(amplitude float64, phase standard.Degrees) picture.Colour {
	sin, cos := math.Sincos(phase.Radians())
	return picture.Colour{U: amplitude * cos, V: amplitude * sin}
}

func scaled(c picture.Colour, by float64) picture.Colour {
	return picture.Colour{Y: by * c.Y, U: by * c.U, V: by * c.V}
}

// hues returns the six colours of the bars, from yellow to blue.
func hues(level float64) []picture.Colour {
	x := level
	return []picture.Colour{
		picture.RGB(x, x, 0), picture.RGB(0, x, x), picture.RGB(0, x, 0),
		picture.RGB(x, 0, x), picture.RGB(x, 0, 0), picture.RGB(0, 0, x),
	}
}

// parseColour reads a name of SVG, #rrggbb, R,G,B in percent, or a grey in percent.
func parseColour(text string) (picture.Colour, error) {
	text = strings.ToLower(strings.TrimSpace(text))
	if text == "green" {
		text = "lime" // SVG's green is half the primary, which is not what a test signal means
	}
	if c, ok := colornames.Map[text]; ok {
		return picture.RGB(float64(c.R)/255, float64(c.G)/255, float64(c.B)/255), nil
	}
	digits := strings.TrimPrefix(text, "#")
	if n, err := strconv.ParseUint(digits, 16, 24); err == nil && len(digits) == 6 {
		return picture.RGB(float64(n>>16)/255, float64(n>>8&0xff)/255, float64(n&0xff)/255), nil
	}
	switch levels := percentages(text); len(levels) {
	case 1:
		return grey(levels[0]), nil
	case 3:
		return picture.RGB(levels[0], levels[1], levels[2]), nil
	default:
		return picture.Colour{}, fmt.Errorf(
			"%q is not a colour; write flat:orange, flat:#ff8000, flat:75,0,0 (percent) or flat:50%%", text)
	}
}

// percentages returns nil unless every part of a list lies from 0 to 100.
func percentages(list string) (fractions []float64) {
	for part := range strings.SplitSeq(list, ",") {
		p, err := strconv.ParseFloat(strings.TrimSuffix(strings.TrimSpace(part), "%"), 64)
		if err != nil || !(0 <= p && p <= 100) {
			return nil
		}
		fractions = append(fractions, p/100)
	}
	return fractions
}
