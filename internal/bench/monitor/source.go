// Package monitor shows a signal in a browser: its picture, its waveform and
// vectors, and its measurements.
package monitor

import (
	"errors"
	"fmt"
	"io"
	"net/url"
	"regexp"
	"strconv"
	"strings"

	"github.com/cvbsgen/cvbsgen/internal/chain"
	"github.com/cvbsgen/cvbsgen/internal/file/pcm"
	"github.com/cvbsgen/cvbsgen/oscillator"
	"github.com/cvbsgen/cvbsgen/picture/pattern"
	"github.com/cvbsgen/cvbsgen/standard"
	tvsync "github.com/cvbsgen/cvbsgen/sync"
)

// Signal is an open signal.
type Signal struct {
	tvsync.Reader
	io.Closer
	Rate standard.Rate
	// Recorded is the rate of the file, if that is not Rate, as it may not be for I/Q.
	Recorded standard.Rate
	// Standard is nil if it is to be recognised.
	Standard *standard.Standard
	// Black is the black level as a fraction of white, or nil if the file does not give it.
	Black *float64
	// Calibrated says that the samples are volts.
	Calibrated bool
	// Start is the time of the first sample.
	Start standard.Seconds
}

// File is a signal that has been recorded.
type File struct {
	Name string
	// Duration is 0 if it is not known.
	Duration standard.Seconds
	// Open opens it at a time.
	Open func(start standard.Seconds) (Signal, error)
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

// settingsIn reads the controls from a query, whose names are those of generate's flags.
func settingsIn(query url.Values) (s Settings, err error) {
	s = Settings{query.Get("standard"), query.Get("rate"), query.Get("pattern"), query.Has("vits"), query["impair"], 0}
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
	c, err := s.config()
	if err == nil {
		_, err = pattern.New(s.Pattern, c.Standard)
	}
	return err
}

func (s Settings) config() (c chain.Config, err error) {
	if c.Standard, err = standard.Lookup(s.Standard); err != nil {
		return c, err
	}
	if c.Rate = c.Standard.DefaultRate; s.Rate != "" {
		if c.Rate, err = c.Standard.ParseRate(s.Rate); err != nil {
			return c, err
		}
	}
	c.VITS, c.Oscillator.CrystalError = s.VITS, oscillator.PPM(s.CrystalPPM)
	if err := c.Impair(0, s.Impairments...); err != nil {
		return c, err
	}
	return c, c.Check()
}

// open starts the generator at a frame.
func (s Settings) open(frame int64) (Signal, error) {
	c, err := s.config()
	if err != nil {
		return Signal{}, err
	}
	source, err := pattern.New(s.Pattern, c.Standard)
	if err != nil {
		return Signal{}, err
	}
	c.StartFrame = frame
	signal, err := chain.New(c, source)
	scale := pcm.S16.FullScale()
	return Signal{
		Reader: &generator{signal: signal, packer: pcm.NewPacker(pcm.S16, pcm.Volts, scale), room: make([]byte, 1<<20)},
		Closer: io.NopCloser(nil), Rate: c.Rate, Standard: &c.Standard, Calibrated: true,
		Start: standard.Seconds(frame) * c.Standard.Raster.FrameRate().Period(),
	}, err
}

// generator reads a signal through 16-bit codes, so that it is just what Command writes.
type generator struct {
	signal      *chain.Signal
	packer      *pcm.Packer
	room, codes []byte
}

func (g *generator) Read(p []float32) (int, error) {
	if len(g.codes) == 0 {
		n, err := g.signal.ReadPacked(g.room, g.packer)
		if g.codes = g.room[:n]; err != nil {
			return 0, err
		}
	}
	p = p[:min(len(p), len(g.codes)/2)]
	pcm.Unpack(p, g.codes, 2, pcm.S16, pcm.S16.FullScale())
	g.codes = g.codes[2*len(p):]
	return len(p), nil
}

var errNoPicture = errors.New("no picture can be found in this signal; make it less impaired")
