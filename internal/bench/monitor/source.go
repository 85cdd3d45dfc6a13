// Package monitor shows a signal in a browser: its picture, its waveform and
// vectors, and its measurements.
package monitor

import (
	"errors"
	"fmt"
	"net/url"
	"regexp"
	"strconv"
	"strings"

	"github.com/cvbsgen/cvbsgen"
	"github.com/cvbsgen/cvbsgen/internal/file/pcm"
	"github.com/cvbsgen/cvbsgen/oscillator"
	"github.com/cvbsgen/cvbsgen/standard"
	tvsync "github.com/cvbsgen/cvbsgen/sync"
)

// source is an open signal.
type source struct {
	*cvbsgen.Signal
	reader tvsync.Reader
	start  standard.Seconds // the time of the first sample
}

// file is a signal that has been recorded.
type file struct {
	path     string
	opts     cvbsgen.OpenOptions
	duration standard.Seconds // 0 if it is not known
}

// describeFile opens a file once, which gives any warnings.
func describeFile(path string, opts cvbsgen.OpenOptions) (*file, error) {
	signal, err := cvbsgen.Open(path, opts)
	if err != nil {
		return nil, err
	}
	opts.Warn = nil
	return &file{path, opts, standard.Seconds(signal.Len()) * signal.Rate().Period()}, signal.Close()
}

func (f *file) open(start standard.Seconds) (source, error) {
	opts := f.opts
	opts.Start += start
	signal, err := cvbsgen.Open(f.path, opts)
	return source{signal, signal, start}, err
}

// Settings are the generator's controls.
type Settings struct {
	Standard string `json:"standard"`
	// Rate is empty for the standard's default.
	Rate        string   `json:"rate"`
	Pattern     string   `json:"pattern"`
	VITS        bool     `json:"vits"`
	Impairments []string `json:"impairments"`
	CrystalPPM  float64  `json:"crystal_ppm"`
}

// settingsIn reads the controls from a query, whose keys are generate's flag names.
func settingsIn(query url.Values) (s Settings, err error) {
	s = Settings{
		Standard: query.Get("standard"), Rate: query.Get("rate"), Pattern: query.Get("pattern"),
		VITS: query.Has("vits"), Impairments: query["impair"],
	}
	if text := query.Get("crystal-ppm"); text != "" {
		if s.CrystalPPM, err = strconv.ParseFloat(text, 64); err != nil {
			return s, fmt.Errorf("the crystal's error cannot be %q; give a number", text)
		}
	}
	return s, nil
}

// Command returns the command line that writes the same signal.
func (s Settings) Command() string {
	words := []string{"cvbsgen", "generate", "-s", s.Standard, "-p", s.Pattern}
	if s.Rate != "" {
		words = append(words, "-r", s.Rate)
	}
	if s.VITS {
		words = append(words, "--vits")
	}
	for _, impairment := range s.Impairments {
		words = append(words, "--impair", impairment)
	}
	if s.CrystalPPM != 0 {
		words = append(words, "--crystal-ppm", strconv.FormatFloat(s.CrystalPPM, 'g', -1, 64))
	}
	for i, word := range words {
		if !plainWord.MatchString(word) {
			words[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(append(words, "-o", "signal.wav"), " ")
}

// plainWord matches what a shell needs no quotes for.
var plainWord = regexp.MustCompile(`^[\w%+,./:=@-]+$`)

// Check reports settings that make no signal.
func (s Settings) Check() error {
	generated, err := s.open(0)
	if err != nil {
		return err
	}
	return generated.Close()
}

// open starts the generator at a frame.
func (s Settings) open(frame int64) (_ source, err error) {
	c := cvbsgen.Config{StartFrame: frame, Impairments: s.Impairments}
	c.Encoder.VITS, c.Encoder.Oscillator.CrystalError = s.VITS, oscillator.PPM(s.CrystalPPM)
	if c.Standard, err = standard.Lookup(s.Standard); err != nil {
		return source{}, err
	}
	if s.Rate != "" {
		if c.Rate, err = c.Standard.ParseRate(s.Rate); err != nil {
			return source{}, err
		}
	}
	signal, err := cvbsgen.GeneratePattern(s.Pattern, c)
	reader := &quantised{volts: signal, packer: pcm.NewPacker(pcm.S16, pcm.Volts, pcm.S16.FullScale())}
	return source{signal, reader, standard.Seconds(frame) * c.Standard.Raster.FrameRate().Period()}, err
}

// quantised reads a signal through 16-bit codes, so that it is just what Command writes.
type quantised struct {
	volts  tvsync.Reader
	packer *pcm.Packer
	codes  []byte
}

func (q *quantised) Read(p []float32) (int, error) {
	n, err := q.volts.Read(p)
	q.codes = q.packer.Append(q.codes[:0], p[:n])
	pcm.Unpack(p[:n], q.codes, pcm.S16.Bytes, pcm.S16, pcm.S16.FullScale())
	return n, err
}

var errNoPicture = errors.New("no picture can be found in this signal; make it less impaired")
