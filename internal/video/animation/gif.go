package animation

import (
	"bytes"
	"image/gif"
	"time"
)

// The blocks of GIF89a.
const (
	gifExtension      = 0x21
	gifImage          = 0x2c
	gifTrailer        = 0x3b
	gifGraphicControl = 0xf9
)

func (a *Animation) cutGIF(data []byte) error {
	a.decode, a.Plays = gif.Decode, 1
	c := cursor{rest: data}
	c.next(len("GIF89a"))
	a.Bounds = area(0, 0, c.little(2), c.little(2))
	flags := c.little(1)
	c.next(2) // the background colour, which browsers ignore, and the pixel aspect
	c.skipPalette(flags)
	head := c.since(data)

	var control []byte // for the next image
	for len(c.rest) > 0 {
		block := c.rest
		switch c.little(1) {
		case gifExtension:
			label := c.little(1)
			c.skipSubBlocks()
			if label == gifGraphicControl {
				control = c.since(block)
			}
			a.readLoopCount(c.since(block))
		case gifImage:
			f := frame{bounds: area(c.little(2), c.little(2), c.little(2), c.little(2))}
			c.skipPalette(c.little(1))
			c.next(1) // the size of the codes
			c.skipSubBlocks()
			f.file = [][]byte{head, control, c.since(block), {gifTrailer}}
			a.addGIF(f, control)
			control = nil
		default: // the trailer, or rubbish in its place
			return nil
		}
	}
	if c.short {
		return errTruncated
	}
	return nil
}

func (a *Animation) addGIF(f frame, control []byte) {
	c := cursor{rest: control}
	c.next(3)
	switch c.little(1) >> 2 & 7 { // the disposal method
	case gif.DisposalBackground:
		f.dispose = erase
	case gif.DisposalPrevious:
		f.dispose = restore
	}
	a.add(f, time.Duration(c.little(2))*10*time.Millisecond)
}

// readLoopCount reads Netscape's extension, which counts the plays after the first.
func (a *Animation) readLoopCount(extension []byte) {
	if count, found := bytes.CutPrefix(extension, []byte("\x21\xff\x0bNETSCAPE2.0\x03\x01")); found {
		a.Plays = 0
		if repeats := (&cursor{rest: count}).little(2); repeats > 0 {
			a.Plays = repeats + 1
		}
	}
}

// skipPalette takes flags whose top bit says that there is one, and whose low three give its size.
func (c *cursor) skipPalette(flags int) {
	if flags&0x80 != 0 {
		c.next(3 * 2 << (flags & 7))
	}
}

func (c *cursor) skipSubBlocks() {
	for size := c.little(1); size > 0; size = c.little(1) {
		c.next(size)
	}
}
