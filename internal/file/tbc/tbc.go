// Package tbc reads and writes the time-base-corrected files of the ld-decode tools.
//
// NAME.tbc holds 16-bit unsigned samples, field after field, with the second field
// of each frame padded to the length of the first. NAME.tbc.json or NAME.tbc.db
// describes it, and NAME_chroma.tbc holds the chroma if that is separate.
package tbc

import (
	"fmt"
	"path/filepath"
	"reflect"
	"strings"

	"github.com/cvbsgen/cvbsgen/standard"
)

// Extension is the sample file's extension.
const Extension = ".tbc"

// ChromaZero is the code of 0 V in a chroma file.
const ChromaZero = 32767

// Paths returns the files of a signal: its samples, its two sidecars, and its chroma.
func Paths(path string) (samples, json, db, chroma string) {
	extension := filepath.Ext(path)
	return path, path + ".json", path + ".db", strings.TrimSuffix(path, extension) + "_chroma" + extension
}

// System is one of the signals that a sidecar can describe.
type System struct {
	standard       string
	inJSON, inDB   string
	width          int
	burst, active  [2]int // samples of a line
	phaseIDs       []int  // of the fields from colour field 1 on
	subcarrierLock bool

	// Phase is the subcarrier's phase at the first sample after 0H of line 1.
	Phase standard.Degrees
}

// The phases of PAL and NTSC come from EBU Tech 3280 and SMPTE 244M. PAL-M has no
// such standard, and begins at 0H. It is not marked as locked to the subcarrier, since
// the tools take that to mean PAL's four extra samples in a frame.
var systems = []System{
	{"pal", "PAL", "PAL", 1135, [2]int{99, 139}, [2]int{186, 1108}, []int{1, 2, 3, 4, 5, 6, 7, 8}, true, 45},
	{"ntsc", "NTSC", "NTSC", 910, [2]int{75, 111}, [2]int{134, 894}, []int{3, 4, 1, 2}, true, 57},
	{"ntsc-j", "NTSC", "NTSC", 910, [2]int{75, 111}, [2]int{134, 894}, []int{3, 4, 1, 2}, true, 57},
	{"pal-m", "PAL-M", "PAL_M", 909, [2]int{75, 111}, [2]int{134, 894}, []int{1, 2, 3, 4, 5, 6, 7, 8}, false, 0},
}

// SystemOf returns the system of a standard, which must not be a variant.
func SystemOf(std standard.Standard) (System, error) {
	var names []string
	for _, s := range systems {
		if reflect.DeepEqual(s.Standard(), std) {
			return s, nil
		}
		names = append(names, s.standard)
	}
	return System{}, fmt.Errorf("a TBC file can describe only %s, with their own subcarriers",
		strings.Join(names, ", "))
}

// Standard returns the system's standard.
func (s System) Standard() standard.Standard {
	std, _ := standard.Lookup(s.standard) // every row names one
	return std
}

// Rate returns four times the subcarrier.
func (s System) Rate() standard.Rate { return s.Standard().Fsc.Times(4, 1) }

// SampleDelay returns Phase as a fraction of a sample.
func (s System) SampleDelay() float64 { return float64(s.Phase / 90) }

// layout places a signal's consecutive samples in the file.
type layout struct {
	width, height int // of a stored field
	frame         int // samples of signal in two of them
}

func newLayout(r standard.Raster, rate standard.Rate, width, height int) layout {
	return layout{width, height, int(float64(rate.Hertz()/r.FrameRate().Hertz()) + 0.5)}
}

func (l layout) field() int { return l.width * l.height }

// sampleBytes is the size of a sample.
const sampleBytes = 2
