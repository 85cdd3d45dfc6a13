package picture

import (
	"io"
	"time"

	"github.com/cvbsgen/cvbsgen/internal/video/animation"
	"github.com/cvbsgen/cvbsgen/internal/video/ffmpeg"
	"github.com/cvbsgen/cvbsgen/standard"
)

// clip is one input while it plays.
type clip interface {
	// field is as Source.Field, with n counted from the start of the clip.
	field(n int64) (Picture, error)
	// await waits at most so long for what field needs, and reports whether it has come.
	await(n int64, timeout func() time.Duration) bool
	// frames returns the length, once field has returned io.EOF.
	frames() int64
	aspect() float64
	// lead returns how much of the input's sound comes before the clip.
	lead() standard.Seconds
	close() error
}

// stillClip never ends of itself: the playlist knows its length.
type stillClip struct{ frame *Frame }

func (s stillClip) field(int64) (Picture, error)         { return s.frame, nil }
func (stillClip) await(int64, func() time.Duration) bool { return true }
func (stillClip) frames() int64                          { return Endless }
func (s stillClip) aspect() float64                      { return s.frame.aspect }
func (stillClip) lead() standard.Seconds                 { return 0 }
func (stillClip) close() error                           { return nil }

// cardClip shows a source while there is nothing else.
type cardClip struct {
	stillClip
	Source
}

func (c cardClip) field(n int64) (Picture, error) { return c.Field(n) }
func (cardClip) aspect() float64                  { return 0 }

// animatedClip is a still that changes. It repeats as its file asks, and then stays.
type animatedClip struct {
	stillClip
	fitter
	moving *animation.Animation
	index  int // of the frame that is shown
}

func newAnimatedClip(moving *animation.Animation, f fitter) (*animatedClip, error) {
	a := &animatedClip{fitter: f, moving: moving}
	return a, a.show(0)
}

func (a *animatedClip) show(index int) error {
	canvas, err := a.moving.Frame(index)
	if err != nil {
		return damaged(err)
	}
	a.index = index
	a.frame, err = a.fitImage(canvas, upright)
	return err
}

func (a *animatedClip) field(n int64) (Picture, error) {
	t := time.Duration(float64(middle(n, a.raster)) * float64(time.Second))
	if index := a.moving.Index(t); index != a.index {
		if err := a.show(index); err != nil {
			return nil, err
		}
	}
	return a.frame, nil
}

// musicClip is a still that lasts as long as some sound. It decodes the sound to find
// that out, since many files only guess their length and a pipe has none.
type musicClip struct {
	stillClip
	raster standard.Raster
	sound  *ffmpeg.Sound
}

// reach reads as far as the middle of a field.
func (m musicClip) reach(n int64) error {
	return m.sound.ReadAt(make([]float32, 1), int64(middle(n, m.raster)*SoundRate))
}

func (m musicClip) field(n int64) (Picture, error) {
	if err := m.reach(n); err != nil {
		return nil, err
	}
	if _, ended := m.sound.Len(); ended && n/int64(len(m.raster.Fields)) >= m.frames() {
		return nil, io.EOF
	}
	return m.frame, nil
}

func (m musicClip) await(n int64, timeout func() time.Duration) bool {
	m.sound.SetDeadline(time.Now().Add(timeout()))
	defer m.sound.SetDeadline(time.Time{})
	err := m.reach(n)
	samples, ended := m.sound.Len()
	return err != nil || ended || samples > int64(middle(n, m.raster)*SoundRate)
}

func (m musicClip) frames() int64 {
	samples, _ := m.sound.Len()
	return framesLasting(standard.Seconds(samples)/SoundRate, m.raster)
}

func (m musicClip) close() error { return m.sound.Close() }
