// Package instrument reads the files of oscilloscopes, logic analysers and simulators.
//
// Each is known by its contents. Text is parsed once into a temporary file of numbers,
// since its rate, its sign and even its columns may show only at its end.
package instrument

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/cvbsgen/cvbsgen/internal/file/pcm"
	"github.com/cvbsgen/cvbsgen/standard"
)

// The limits.
const (
	MaxRate     standard.Hertz = 10e9
	maxChannels                = 64
	maxLine                    = 1 << 20 // bytes
	maxNumbers                 = 1 << 30 // in a text; each takes 8 bytes of a temporary file
)

// HeadSize is the number of bytes that tell the formats apart.
const HeadSize = 64 << 10

// Source is a file, and what the user has said of it. What is not said is zero.
type Source struct {
	// Data is at the start of the file, with a buffer of HeadSize or more.
	Data *bufio.Reader
	// File is the same bytes, or nil for a pipe.
	File *io.SectionReader
	// Hex is set if the file's name says that its words are hexadecimal.
	Hex bool

	Rate standard.Rate
	// Type and Bits are for whole numbers in text.
	Type pcm.Type
	Bits int
	// Variable names one in a simulator's file.
	Variable string
}

// Recording is the samples of a file.
type Recording struct {
	Format   string
	Type     pcm.Type
	Channels int
	Complex  bool  // the channels are I and Q
	Samples  int64 // in each channel
	// Rate is zero if the file does not give it, and RateDoubt is the fraction by which it may be out.
	Rate      standard.Rate
	RateDoubt float64
	// Resampled is set if the rate is ours, because the file's steps of time are uneven.
	Resampled bool
	// Scales has one for each channel if the file gives volts.
	Scales []pcm.Scale
	// Metadata is the JSON that we put in our own text.
	Metadata []byte
	// From returns the samples from one on, with the channels interleaved.
	From func(sample int64) io.Reader
	// Notes lists what was guessed or left out, in a clause each.
	Notes []string

	temporary []*os.File
}

// reader is a recording that is being opened.
type reader struct {
	Source
	*Recording
}

// binaryFormats is the formats that begin with a mark.
var binaryFormats = []struct {
	name  string
	marks func(head []byte) bool
	read  func(*reader, *io.SectionReader) error
}{
	{"npy", startsWith(npyMagic), (*reader).readNPY},
	{"isf", isISF, (*reader).readISF},
	{"bin", binMark.Match, (*reader).readBin},
	{"trc", isTRC, (*reader).readTRC},
	{"sigrok", isSigrok, (*reader).readSigrok},
	{"npz", npzMark.Match, refuseNPZ},
}

func startsWith(magic string) func([]byte) bool {
	return func(head []byte) bool { return bytes.HasPrefix(head, []byte(magic)) }
}

// Open returns nil, and has read nothing, if the file is none of these formats. The caller closes the result.
func Open(s Source) (*Recording, error) {
	head, _ := s.Data.Peek(HeadSize) // a failure comes again with the next read
	r := &reader{s, &Recording{Channels: 1}}
	known, err := r.read(head)
	switch {
	case !known:
		return nil, nil
	case err != nil:
	case r.Samples < 1:
		err = errors.New("it holds no samples; save it again")
	case r.Source.Rate.IsZero():
		err = checkRate(r.Recording.Rate.Hertz())
	}
	if err != nil {
		return nil, errors.Join(err, r.Close())
	}
	return r.Recording, nil
}

func (r *reader) read(head []byte) (known bool, err error) {
	for _, f := range binaryFormats {
		if f.marks(head) {
			r.Format = f.name
			file, err := r.randomAccess()
			if err != nil {
				return true, err
			}
			return true, f.read(r, file)
		}
	}
	if bytes.HasPrefix(head, []byte(spiceMark)) || isText(head) {
		return true, r.readText(head)
	}
	return false, nil
}

func checkRate(rate standard.Hertz) error {
	if rate > MaxRate*(1+1e-6) {
		return fmt.Errorf("its rate of %v is over the limit of %v; record it more slowly", rate, MaxRate)
	}
	return nil
}

func (r *Recording) notef(format string, args ...any) {
	r.Notes = append(r.Notes, fmt.Sprintf(format, args...))
}

func errDamaged(what string) error { return fmt.Errorf("it is damaged: %s; save it again", what) }

// inVolts says that the codes of every channel are volts.
func (r *Recording) inVolts() {
	for range r.Channels {
		r.Scales = append(r.Scales, pcm.Scale{CodesPerVolt: 1})
	}
}
