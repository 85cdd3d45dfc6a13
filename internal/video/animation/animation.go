// Package animation plays animated GIF, PNG and WebP files.
//
// All three are a row of stills, each drawn over what the last has left. So a file is
// cut into stills of its own format, and they are decoded one at a time.
package animation

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	"image/draw"
	"io"
	"sort"
	"time"
)

// Animation is two or more frames on a canvas.
type Animation struct {
	// Plays is how often the file asks to be played; 0 is for ever.
	Plays  int
	Bounds image.Rectangle

	frames []frame
	decode func(io.Reader) (image.Image, error)

	canvas *image.RGBA
	under  *image.RGBA // the canvas before the last frame, if that is to be restored
	drawn  int         // frames
}

type frame struct {
	file    [][]byte // the pieces of a still
	bounds  image.Rectangle
	end     time.Duration
	op      draw.Op
	dispose disposal
}

// disposal is what becomes of a frame's area before the next is drawn.
type disposal int

const (
	keep disposal = iota
	erase
	restore
)

var errTruncated = errors.New("it ends in the middle of a frame")

// Parse returns nil for a file that is not an animation, or has only one frame. The
// animation keeps data. decodeWebP decodes a still WebP.
func Parse(data []byte, decodeWebP func(io.Reader) (image.Image, error)) (*Animation, error) {
	a := new(Animation)
	var err error
	switch {
	case bytes.HasPrefix(data, []byte("GIF8")):
		err = a.cutGIF(data)
	case bytes.HasPrefix(data, []byte(pngSignature)):
		err = a.cutPNG(data)
	case bytes.HasPrefix(data, []byte("RIFF")):
		a.decode = decodeWebP
		if err = a.cutWebP(data); len(a.frames) == 1 && err == nil {
			return a, nil // a still's decoder cannot read it
		}
	}
	if len(a.frames) == 0 || len(a.frames) == 1 && err == nil {
		return nil, nil
	}
	return a, err
}

// add appends a frame. As in browsers, a delay of 10 ms or less stands for 100 ms.
func (a *Animation) add(f frame, delay time.Duration) {
	if delay <= 10*time.Millisecond {
		delay = 100 * time.Millisecond
	}
	f.end = a.Duration() + delay
	a.frames = append(a.frames, f)
}

// Duration returns the time that one play takes.
func (a *Animation) Duration() time.Duration {
	if len(a.frames) == 0 {
		return 0
	}
	return a.frames[len(a.frames)-1].end
}

// Index returns the number of the frame that is shown at a time. After the last play,
// that is the last frame.
func (a *Animation) Index(t time.Duration) int {
	if a.Plays > 0 && t/a.Duration() >= time.Duration(a.Plays) {
		return len(a.frames) - 1
	}
	t %= a.Duration()
	return sort.Search(len(a.frames), func(i int) bool { return a.frames[i].end > t })
}

// Frame returns the canvas with a frame on it, which is valid until the next call.
// What no frame covers is transparent.
func (a *Animation) Frame(index int) (image.Image, error) {
	if a.canvas == nil || index < a.drawn-1 {
		a.canvas, a.drawn = image.NewRGBA(a.Bounds), 0
	}
	for ; a.drawn <= index; a.drawn++ {
		if a.drawn > 0 {
			a.dispose(a.frames[a.drawn-1])
		}
		if err := a.draw(a.frames[a.drawn]); err != nil {
			return nil, fmt.Errorf("frame %d: %w", a.drawn+1, err)
		}
	}
	return a.canvas, nil
}

func (a *Animation) dispose(f frame) {
	switch f.dispose {
	case erase:
		draw.Draw(a.canvas, f.bounds, image.Transparent, image.Point{}, draw.Src)
	case restore:
		draw.Draw(a.canvas, a.under.Rect, a.under, a.under.Rect.Min, draw.Src)
	case keep:
	}
}

func (a *Animation) draw(f frame) error {
	if !f.bounds.In(a.Bounds) {
		return errors.New("it lies outside the picture")
	}
	still, err := a.decode(bytes.NewReader(bytes.Join(f.file, nil)))
	if err != nil {
		return err
	}
	if f.dispose == restore {
		a.under = image.NewRGBA(f.bounds)
		draw.Draw(a.under, f.bounds, a.canvas, f.bounds.Min, draw.Src)
	}
	draw.Draw(a.canvas, f.bounds, still, still.Bounds().Min, f.op)
	return nil
}

// cursor takes a file apart. Past the end it gives zeros, and sets short.
type cursor struct {
	rest  []byte
	short bool
}

// next returns the next n bytes, or nil if there are not so many.
func (c *cursor) next(n int) []byte {
	if n < 0 || n > len(c.rest) {
		c.rest, c.short = nil, true
		return nil
	}
	taken := c.rest[:n:n]
	c.rest = c.rest[n:]
	return taken
}

// little reads a number of n bytes, the lowest first.
func (c *cursor) little(n int) (value int) {
	for i, b := range c.next(n) {
		value |= int(b) << (8 * i)
	}
	return value
}

// big reads a number of n bytes, the highest first.
func (c *cursor) big(n int) (value int) {
	for _, b := range c.next(n) {
		value = value<<8 | int(b)
	}
	return value
}

// since returns what has been taken from an earlier rest.
func (c *cursor) since(earlier []byte) []byte { return earlier[:len(earlier)-len(c.rest)] }

func area(left, top, width, height int) image.Rectangle {
	return image.Rect(left, top, left+width, top+height)
}
