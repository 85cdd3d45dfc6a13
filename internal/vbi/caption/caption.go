// Package caption turns files of captions and subtitles into the byte pairs of CTA-608-E, and back.
// It knows nothing of the waveform.
package caption

import (
	"cmp"
	"fmt"
	"math/bits"
	"slices"

	"github.com/cvbsgen/cvbsgen/internal/file/textfile"
	"github.com/cvbsgen/cvbsgen/standard"
)

var frameRate = standard.NewRate(30000, 1001)

// Pair is the two bytes of a frame, with their parity, the first in the high bits.
type Pair uint16

// Idle is sent when there is nothing to say.
const Idle Pair = 0x8080

// code is a pair without its parity.
type code uint16

// The commands of Table 52, for channel CC1.
const (
	resumeLoading  code = 0x1420
	backspace      code = 0x1421
	deleteToEnd    code = 0x1424
	rollUp2        code = 0x1425
	rollUp4        code = 0x1427
	paintOn        code = 0x1429
	textRestart    code = 0x142A
	resumeText     code = 0x142B
	eraseShown     code = 0x142C
	carriageReturn code = 0x142D
	eraseHidden    code = 0x142E
	endOfCaption   code = 0x142F

	tabOffset code = 0x1720 // plus 1 to 3 columns
	midRow    code = 0x1120 // plus a style
	italics   code = 0x0E
)

// The size of the screen.
const rows, columns = 15, 32

// rowAddresses holds the preamble address code of each row (Table 53).
var rowAddresses = [rows]code{
	0x1140, 0x1160, 0x1240, 0x1260, 0x1540, 0x1560, 0x1640, 0x1660,
	0x1740, 0x1760, 0x1040, 0x1340, 0x1360, 0x1440, 0x1460,
}

// indent is added to an address, with half the column.
const indent = 0x10

func (c code) withParity() Pair {
	odd := func(b code) Pair { return Pair(b) | Pair(1-bits.OnesCount8(uint8(b))%2)<<7 }
	return odd(c>>8)<<8 | odd(c&0x7F)
}

func (p Pair) code() code { return code(p) & 0x7F7F }

func (p Pair) hasParity() bool { return p.code().withParity() == p }

// Track is what each frame carries.
type Track struct{ words []word } // in order of frame

type word struct {
	frame int64
	pair  Pair
}

// At returns the pair of a frame.
func (t *Track) At(frame int64) Pair {
	byFrame := func(w word, frame int64) int { return cmp.Compare(w.frame, frame) }
	if i, ok := slices.BinarySearchFunc(t.words, frame, byFrame); ok {
		return t.words[i].pair
	}
	return Idle
}

// end returns the first frame after the last pair.
func (t *Track) end() int64 {
	if len(t.words) == 0 {
		return 0
	}
	return t.words[len(t.words)-1].frame + 1
}

// reader reads one file.
type reader struct {
	*textfile.File
	// letters counts the letters of the text, and lost the letters that have no substitute.
	letters, lost int
}

// Read reads SCC, SRT, WebVTT or SSA, which it recognises by content, and calls warn for what it
// mends or leaves out. origin is the time code of frame 0, as a count of frames; an SCC file
// that begins before it is taken to count from 0.
func Read(f *textfile.File, origin int64, warn func(error)) (track *Track, err error) {
	switch r := (&reader{File: f}); {
	case textfile.Blank(f.Text()):
		return nil, fmt.Errorf("%s is empty; give an SCC, SRT, WebVTT or SSA file", f.Name)
	case likeWebVTT.MatchString(f.Text()):
		track, err = r.readWebVTT()
	case likeSSA.MatchString(f.Text()):
		track, err = r.readSSA()
	case likeSCC.MatchString(f.Text()):
		track, err = r.readSCC(origin)
	default:
		track, err = r.readSRT()
	}
	if err == nil {
		f.Flaws.Tell(warn)
	}
	return track, err
}
