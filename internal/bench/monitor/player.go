package monitor

import (
	"cmp"
	"context"
	"errors"
	"image"
	"io"
	"math"

	"github.com/cvbsgen/cvbsgen/decoder"
	"github.com/cvbsgen/cvbsgen/internal/bench/scope"
	"github.com/cvbsgen/cvbsgen/internal/receiver"
	"github.com/cvbsgen/cvbsgen/internal/video/export"
	"github.com/cvbsgen/cvbsgen/picture"
	"github.com/cvbsgen/cvbsgen/standard"
)

// limited is a signal that stops when a request has read enough of it, or has been cancelled.
type limited struct {
	source
	ctx  context.Context
	left int64 // samples
}

// allow sets how much more may be read. The generator never ends, so a search for video needs a limit.
func (l *limited) allow(ctx context.Context, t standard.Seconds) {
	l.ctx, l.left = ctx, int64(min(float64(t/l.Rate().Period()), math.MaxInt64/2))
}

func (l *limited) Read(p []float32) (int, error) {
	if err := l.ctx.Err(); err != nil {
		return 0, err
	}
	if l.left <= 0 {
		return 0, errNoPicture
	}
	n, err := l.reader.Read(p)
	l.left -= int64(n)
	return n, err
}

// player decodes a signal frame by frame, and feeds the instruments.
type player struct {
	limited
	decoder *decoder.Decoder
	scopes  *scope.Live

	end     standard.Seconds // of the latest field
	number  int64            // of the latest frame
	decoded *picture.Frame
}

// onField is the decoder's OnField.
func (p *player) onField(f decoder.Field) {
	_, end := f.Span()
	p.end = p.start + end
	p.scopes.Add(receiver.Tapped(f).Parts())
}

// advance decodes up to a frame, or to the first after it that there is.
func (p *player) advance(frame int64, method decoder.Method) (err error) {
	if p.decoder == nil {
		p.scopes = scope.NewLive(p.Rate(), p.Calibrated())
		opts := decoder.Options{Standard: p.Standard(), Black: p.File().Black, Method: method, OnField: p.onField}
		if p.decoder, err = decoder.New(p, p.Rate(), opts); err != nil {
			return err
		}
	}
	for p.decoded == nil || p.number < frame {
		if p.decoded, err = p.decoder.Next(); errors.Is(err, io.EOF) {
			return errEnded
		} else if err != nil {
			return err
		}
		// A frame is numbered by where it ends, with room for a line rate that is off.
		const slack = 0.1
		p.number = max(p.number+1, int64(p.end/p.framePeriod()+slack)-1)
	}
	return nil
}

var errEnded = errors.New("the signal ends before that frame")

func (p *player) framePeriod() standard.Seconds {
	return p.decoder.Standard().Raster.FrameRate().Period()
}

// view is one frame as the page gets it.
type view struct {
	Frame     int64            `json:"frame"`
	Time      standard.Seconds `json:"time"`
	Standard  string           `json:"standard"`
	Rate      string           `json:"rate"`
	Lines     int              `json:"lines"`
	FrameRate standard.Hertz   `json:"frame_rate"`
	Methods   []decoder.Method `json:"methods"`
	Coloured  bool             `json:"coloured"`
	// Aspect is the shape in which to show the picture.
	Aspect float64 `json:"aspect"`
	// Rows holds the line that each row of the picture comes from; they run from the right if they are Vertical.
	Rows     []int        `json:"rows"`
	Vertical bool         `json:"vertical"`
	Command  string       `json:"command,omitempty"`
	Screen   scope.Screen `json:"screen"`
	// Sizes holds the width and height of each image.
	Sizes map[string][2]int `json:"sizes"`

	picture *image.RGBA
}

func (p *player) view(line int) view {
	std := p.decoder.Standard()
	r := std.Raster
	v := view{
		Frame: p.number, Time: max(p.end-p.framePeriod(), 0), Standard: std.Name,
		Rate: cmp.Or(p.File().Rate, p.Rate()).Hertz().String(), Lines: r.Lines,
		FrameRate: r.FrameRate().Hertz(), Methods: append([]decoder.Method{}, decoder.Methods(std)...),
		Coloured: p.decoder.Coloured(),
		Screen:   p.scopes.Screen(p.decoded, line),
	}
	upright := r.Upright()
	v.picture = export.Image(export.Upright(p.decoded, r), upright.Grid)
	v.Vertical, v.Rows = r.Vertical, lineOfEachRow(r)
	gridWidth := standard.Seconds(upright.Grid.Width) * upright.Grid.Clock.Period()
	v.Aspect = upright.Aspect * float64(gridWidth/(upright.PictureEnd()-upright.PictureStart))
	size := func(img image.Image) [2]int { return [2]int{img.Bounds().Dx(), img.Bounds().Dy()} }
	v.Sizes = map[string][2]int{
		"picture":  size(v.picture),
		"waveform": size(v.Screen.Waveform),
		"vectors":  size(v.Screen.Vectors),
	}
	return v
}

func lineOfEachRow(r standard.Raster) []int {
	lines := make([]int, r.Grid.Rows)
	for line := 1; line <= r.Lines; line++ {
		if row, _, _, ok := r.PictureOn(line); ok && row < len(lines) {
			lines[row] = line
		}
	}
	return lines[r.Grid.DigitalTop:][:r.Grid.DigitalRows]
}
