// Package vbi carries data in the vertical interval: time code, captions, wide-screen
// signalling and teletext. An [Inserter] draws them, and an [Extractor] reads them.
package vbi

import (
	"fmt"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/file/textfile"
	"github.com/cvbsgen/cvbsgen/internal/vbi/caption"
	"github.com/cvbsgen/cvbsgen/internal/vbi/teletext"
	"github.com/cvbsgen/cvbsgen/internal/vbi/timecode"
	"github.com/cvbsgen/cvbsgen/standard"
	tvsync "github.com/cvbsgen/cvbsgen/sync"
)

// Config lists the services to send. A service is left out if its first field is zero.
type Config struct {
	// VITC is the label of frame 0. VITCLines is nil for the usual ones.
	VITC      *timecode.Code
	VITCLines []int
	// Captions is the path of an SCC, SRT, WebVTT or SSA file.
	Captions string
	WSS      *Format
	Teletext Teletext

	// These are as in the encoder's options.
	Standard           standard.Standard
	Rate               standard.Rate
	VITS, NoFieldIdent bool
}

// Empty reports whether there is nothing to send.
func (c Config) Empty() bool {
	return c.VITC == nil && c.Captions == "" && c.WSS == nil && len(c.Teletext.Paths) == 0
}

// Check reports what the standard or the rate cannot carry, and two claims on one line.
func (c Config) Check() error {
	_, err := c.schedule()
	return err
}

func (c Config) schedule() (*schedule, error) {
	s, r := newSchedule(c), c.Standard.Raster
	for _, service := range []struct {
		name     string
		wanted   bool
		lines    []int
		waveform *waveform
	}{
		{captionsName, c.Captions != "", nil, captionWaveform(r)},
		{wssName, c.WSS != nil, nil, wssWaveform},
		{vitcName, c.VITC != nil, c.VITCLines, new(vitcFormat).waveform(r)},
		// Teletext is last, since it takes what is left.
		{teletextName, len(c.Teletext.Paths) > 0, c.Teletext.Lines, teletextWaveform},
	} {
		if !service.wanted {
			continue
		}
		if err := s.claim(service.name, service.lines); err != nil {
			return nil, err
		}
		if least := 2 * service.waveform.bandwidth; c.Rate.Hertz() < least {
			return nil, fmt.Errorf("%v is too slow for %s; raise the rate to %.3g MHz",
				c.Rate.Hertz(), service.name, least/standard.Megahertz+0.004)
		}
		if service.waveform.pulse != nil {
			if _, err := service.waveform.pulse(); err != nil {
				return nil, err
			}
		}
	}
	return s, c.Teletext.check()
}

// sender is one service.
type sender interface {
	field(n int64)
	draw(dst []float32, t dsp.Timebase, line int)
}

// Inserter implements encoder.Insert.
type Inserter struct {
	senders  map[string]sender
	byLine   []sender
	blanked  *room
	teletext teletext.Source // may be nil
}

// New opens the services' files. shape returns the latest picture's shape, and warn is called
// for anything that is not sent as it was given. The caller closes the inserter.
func New(c Config, shape func() Shape, warn func(error)) (*Inserter, error) {
	s, err := c.schedule()
	if err != nil {
		return nil, err
	}
	r, in := c.Standard.Raster, &Inserter{senders: map[string]sender{}, blanked: new(room)}
	var origin int64
	if format := carriages[r.Lines].vitc; c.VITC != nil {
		origin = c.VITC.Frame(r.FrameRate())
		in.senders[vitcName] = &vitcSender{
			waveform: format.waveform(r), fieldBit: format.fieldBit, frameRate: r.FrameRate(), first: *c.VITC,
		}
	}
	if c.WSS != nil {
		in.senders[wssName] = &wssSender{format: c.WSS, shape: shape, warn: warn}
	}
	if c.Captions != "" {
		track, err := readCaptions(c.Captions, origin, warn)
		if err != nil {
			return nil, err
		}
		in.senders[captionsName] = &captionSender{waveform: captionWaveform(r), track: track}
		in.blanked = carriages[r.Lines].captions
	}
	if lines := s.linesOf(teletextName); len(c.Teletext.Paths) > 0 {
		if in.teletext, err = c.Teletext.open(teletext.Capacity{len(lines[0]), len(lines[1])}, warn); err != nil {
			return nil, err
		}
		in.senders[teletextName] = &teletextSender{source: in.teletext, lines: lines}
	}
	for line := range r.Lines + 1 {
		in.byLine = append(in.byLine, in.senders[s.owners[line]])
	}
	return in, nil
}

func readCaptions(path string, origin int64, warn func(error)) (*caption.Track, error) {
	file, err := textfile.Read(path)
	if err != nil {
		return nil, err
	}
	return caption.Read(file, origin, warn)
}

// Blanks implements encoder.Insert: captions take the first line of picture.
func (in *Inserter) Blanks(line int) bool { return in.blanked.allowed.Has(line) }

// Field implements encoder.Insert.
func (in *Inserter) Field(n int64) error {
	for _, s := range in.senders {
		s.field(n)
	}
	return nil
}

// Draw implements encoder.Insert.
func (in *Inserter) Draw(dst []float32, t dsp.Timebase, line *tvsync.Line) {
	if line.Number < len(in.byLine) && in.byLine[line.Number] != nil {
		in.byLine[line.Number].draw(dst, t, line.Number)
	}
}

// Close closes the teletext.
func (in *Inserter) Close() error {
	if in.teletext == nil {
		return nil
	}
	return in.teletext.Close()
}
