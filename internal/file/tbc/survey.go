package tbc

import (
	"encoding/binary"
	"io"
	"math"
	"os"

	"gonum.org/v1/gonum/stat"
)

// survey is what the samples say, where a sidecar cannot be trusted.
type survey []band

// band is the mean of some rows of a field.
type band struct {
	line     float64 // the middle one, counted from the start of the frame
	syncEnd  float64 // samples
	blanking float64 // a code
}

const rowsInBand = 40

// survey looks at the top and the bottom of the first few fields that have sync.
// The samples are at about 4fsc.
func (d Description) survey(path string) (s survey) {
	const enough, mostFields = 8, 100
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return nil // what is read from a pipe is gone
	}
	file, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer file.Close() //nolint:errcheck // it is only read
	l := d.layout
	stored := make([]byte, l.field()*sampleBytes)
	for field := 0; field < mostFields && len(s) < enough; field++ {
		if _, err := io.ReadFull(file, stored); err != nil {
			break
		}
		for _, top := range []int{25, l.height - 10 - rowsInBand} {
			b, ok := readBand(stored[top*l.width*sampleBytes:], l.width)
			b.line = float64(top + rowsInBand/2)
			if (field%2 == 0) != d.firstField {
				b.line += float64(l.height)
			}
			if ok {
				s = append(s, b)
			}
		}
	}
	return s
}

// readBand reports false if there is no sync. A row may begin at 0H, or in the front porch.
func readBand(stored []byte, width int) (b band, ok bool) {
	const (
		tipFrom, tipTo     = 35, 60
		porchFrom, porchTo = 108, 128 // whole cycles of the burst
		shallowest         = 4096     // codes, which is about a quarter of sync
	)
	var mean [porchTo]float64
	for row := range rowsInBand {
		for i := range mean {
			mean[i] += float64(binary.LittleEndian.Uint16(stored[(row*width+i)*sampleBytes:])) / rowsInBand
		}
	}
	tip, porch := stat.Mean(mean[tipFrom:tipTo], nil), stat.Mean(mean[porchFrom:], nil)
	half := (tip + porch) / 2
	for i := tipTo; i < porchFrom && porch-tip > shallowest; i++ {
		if mean[i-1] < half && mean[i] >= half {
			return band{syncEnd: float64(i) - (mean[i]-half)/(mean[i]-mean[i-1]), blanking: porch}, true
		}
	}
	return b, false
}

// blanking returns the mean code of blanking, or NaN.
func (s survey) blanking() float64 {
	if len(s) == 0 {
		return math.NaN()
	}
	var sum float64
	for _, b := range s {
		sum += b.blanking
	}
	return sum / float64(len(s))
}

// subcarrierLocked says how PAL is sampled, since some programs set the flag whatever
// they write. Locked to the subcarrier, sync creeps four samples to the right in a
// frame; locked to the lines, it stands still. If it does neither, the flag stands.
func (s survey) subcarrierLocked(flag bool) bool {
	const (
		creep  = 4.0 / 625 // samples in a line
		steady = 0.3       // samples rms; the wrong rule leaves 1.2
	)
	if len(s) < 2 {
		return flag
	}
	var asLines, asSubcarrier []float64
	for _, b := range s {
		asLines, asSubcarrier = append(asLines, b.syncEnd), append(asSubcarrier, b.syncEnd-creep*b.line)
	}
	lines, subcarrier := stat.PopStdDev(asLines, nil), stat.PopStdDev(asSubcarrier, nil)
	if min(lines, subcarrier) > min(steady, max(lines, subcarrier)/2) {
		return flag
	}
	return subcarrier < lines
}
