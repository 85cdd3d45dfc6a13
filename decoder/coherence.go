package decoder

import (
	"math"
	"math/cmplx"

	"github.com/cvbsgen/cvbsgen/internal/receiver"
	"github.com/cvbsgen/cvbsgen/standard"
)

// The 3-D filter expects the carrier to turn against the pixels just as the standard says.
// Beyond these errors, in cycles, the line comb does better.
const (
	mostWander = 0.06 // rms, among the lines of a field
	mostDrift  = 0.04 // from one field to the next
)

// coherence follows the phase of the carrier against sync, from field to field.
type coherence struct {
	std standard.Standard

	steady bool    // whether the latest field was
	last   int     // the number of its last line
	phase  float64 // at the start of its frame
	sign   int     // of V on its last line
	misses int     // whole fields with colour in a row that have not followed on
}

// check reports whether a field's carrier follows on from the one before, and
// whether it is steady within the field, which must be whole and in colour.
func (c *coherence) check(f *receiver.Field, scans []scan) (follows, steady bool) {
	if f.Colour == 0 || !c.whole(f, scans) {
		c.steady = false
		return false, false
	}
	lineCycles := float64(c.std.QAM.Subcarrier.Frequency.Hertz() / c.std.Raster.LineRate.Hertz())
	var sum complex128
	for i := range scans {
		sum += cmplx.Rect(1, 2*math.Pi*(scans[i].middlePhase()-float64(scans[i].Number)*lineCycles))
	}
	// The length of a mean of Gaussian angles is e^(−σ²/2).
	const sigma = 2 * math.Pi * mostWander
	steady = cmplx.Abs(sum)/float64(len(scans)) > math.Exp(-sigma*sigma/2)
	first, last, phase := &f.Lines[0], &f.Lines[len(f.Lines)-1], cmplx.Phase(sum)/(2*math.Pi)
	if first.Number == 1 {
		c.last, c.phase = c.last-c.std.Raster.Lines, c.phase+float64(c.std.Raster.Lines)*lineCycles
	}
	switched := len(c.std.QAM.VSwitch) > 1
	follows = steady && c.steady && !first.Fresh && first.Number == c.last+1 &&
		(first.VSwitch != c.sign) == switched && math.Abs(math.Remainder(phase-c.phase, 1)) < mostDrift
	if c.misses++; follows {
		c.misses = 0
	}
	c.steady, c.last, c.phase, c.sign = steady, last.Number, phase, last.VSwitch
	return follows, steady
}

// whole reports whether a field has all of its picture, and the length that interlace gives it.
func (c *coherence) whole(f *receiver.Field, scans []scan) bool {
	r := c.std.Raster
	return len(scans) >= r.Grid.Rows/2 && (f.Length == 0 || 2*f.Length == float64(r.Lines))
}

// lost reports whether the fields have not been coherent for longer than a splice explains.
func (c *coherence) lost() bool { return c.misses > 4 }

// middlePhase returns the phase of the carrier in the middle of a scan.
func (s *scan) middlePhase() float64 { return s.Carrier.Tone(s.time).From(len(s.composite) / 2).Phase }
