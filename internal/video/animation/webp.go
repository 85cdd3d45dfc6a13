package animation

import (
	"bytes"
	"encoding/binary"
	"image/draw"
	"time"
)

// cutWebP follows RFC 9649, section 2.7.1.1.
func (a *Animation) cutWebP(data []byte) error {
	c := cursor{rest: data}
	c.next(len("RIFF"))
	if size := c.little(4); size < len(c.rest) {
		c.rest = c.rest[:max(size, 0)]
	}
	c.next(len("WEBP"))
	for len(c.rest) > 0 {
		kind, size := string(c.next(4)), c.little(4)
		body := cursor{rest: c.next(size)}
		c.next(min(size%2, len(c.rest)))
		switch {
		case c.short:
			return errTruncated
		case kind == "VP8X":
			body.next(4) // flags
			a.Bounds = area(0, 0, body.little(3)+1, body.little(3)+1)
		case kind == "ANIM":
			body.next(4) // the background colour, which browsers ignore
			a.Plays = body.little(2)
		case kind == "ANMF":
			a.addWebP(body)
		}
	}
	return nil
}

func (a *Animation) addWebP(c cursor) {
	const disposes, replaces = 1, 2
	left, top, size := 2*c.little(3), 2*c.little(3), c.next(6)
	sides := cursor{rest: size}
	f := frame{bounds: area(left, top, sides.little(3)+1, sides.little(3)+1)}
	delay, flags := time.Duration(c.little(3))*time.Millisecond, c.little(1)
	if flags&disposes != 0 {
		f.dispose = erase
	}
	if flags&replaces != 0 {
		f.op = draw.Src
	}
	head := []byte("WEBP")
	if bytes.HasPrefix(c.rest, []byte("ALPH")) { // which a still announces in a header of its own
		head = append(append(head, "VP8X\x0a\x00\x00\x00\x10\x00\x00\x00"...), size...)
	}
	f.file = [][]byte{binary.LittleEndian.AppendUint32([]byte("RIFF"), uint32(len(head)+len(c.rest))), head, c.rest}
	a.add(f, delay)
}
