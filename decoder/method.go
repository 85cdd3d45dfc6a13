package decoder

import (
	"fmt"
	"slices"
	"strings"

	"github.com/cvbsgen/cvbsgen/standard"
)

// Method is a way to separate and decode colour.
type Method string

// The methods.
const (
	// DelayLine, for PAL, averages each line's colour with the previous
	// line's, which turns a phase error into a small loss of saturation.
	// For SECAM it takes the missing colour difference from the line before.
	DelayLine Method = "delay-line"
	// SumDifference is the SECAM receiver of patent ES 285627: it adds and
	// subtracts the direct and the delayed signal, and so needs only a switch of
	// polarity. Its picture is the same.
	SumDifference Method = "sum-difference"
	// Simple is PAL with no delay line: an error of phase shows as Hanover bars.
	Simple Method = "simple"
	// Adaptive separates PAL's luma and chroma with the lines above and below,
	// wherever the picture lets it.
	Adaptive Method = "adaptive"
	// Comb does the same for NTSC.
	Comb Method = "comb"
	// Notch separates NTSC's luma and chroma by frequency alone.
	Notch Method = "notch"
	// ThreeD separates PAL's or NTSC's luma and chroma with the fields before and after as
	// well, and so reads up to four frames ahead. Where the fields are not coherent, as from
	// a tape or a console, it works as Adaptive or Comb does, with a warning.
	ThreeD Method = "3d"
)

// Methods returns the methods for a standard, the default first. Monochrome and
// line-sequential colour have none.
func Methods(std standard.Standard) []Method {
	switch {
	case std.QAM != nil && len(std.QAM.VSwitch) > 1:
		return []Method{DelayLine, Simple, Adaptive, ThreeD}
	case std.QAM != nil:
		return []Method{Comb, Notch, ThreeD}
	case std.FM != nil && std.FM.SendsSumAndDifference():
		return []Method{SumDifference, DelayLine}
	case std.FM != nil:
		return []Method{DelayLine, SumDifference}
	default:
		return nil
	}
}

// resolve returns the method to use. Where there is no choice, as in
// monochrome, any will do.
func (m Method) resolve(std standard.Standard) (Method, error) {
	methods := Methods(std)
	switch {
	case len(methods) == 0 || slices.Contains(methods, m):
		return m, nil
	case m == "":
		return methods[0], nil
	default:
		names := make([]string, len(methods))
		for i, method := range methods {
			names[i] = string(method)
		}
		choices := strings.Join(names, ", ")
		return m, fmt.Errorf("%s cannot be decoded by the method %s; choose from %s", std.Name, m, choices)
	}
}
