package animation

import (
	"cmp"
	"encoding/binary"
	"hash/crc32"
	"image/draw"
	"image/png"
	"slices"
	"time"
)

const pngSignature = "\x89PNG\r\n\x1a\n"

// cutPNG follows the PNG specification, third edition, section 11.3.6.
func (a *Animation) cutPNG(data []byte) error {
	a.decode = png.Decode
	var header, palette []byte
	animated := false
	for c := (cursor{rest: data[len(pngSignature):]}); ; {
		whole := c.rest
		size := c.big(4)
		kind, body := string(c.next(4)), cursor{rest: c.next(size)}
		c.next(4) // the check sum
		switch {
		case c.short:
			return errTruncated
		case kind == "IHDR":
			a.Bounds = area(0, 0, body.big(4), body.big(4))
			header = body.rest
		case kind == "PLTE" || kind == "tRNS":
			palette = append(palette, c.since(whole)...)
		case kind == "acTL":
			body.next(4) // the number of frames
			animated, a.Plays = true, body.big(4)
		case kind == "fcTL" && animated:
			a.addPNG(body, header)
		case kind == "fdAT" && len(a.frames) > 0:
			body.next(4) // the sequence number
			a.addPixels(palette, body.rest)
		case kind == "IDAT" && len(a.frames) > 0: // with no frame yet, it is a still for other readers
			a.addPixels(palette, body.rest)
		case kind == "IEND":
			for i := range a.frames {
				a.frames[i].file = append(a.frames[i].file, pngChunk("IEND", nil)...)
			}
			return nil
		}
	}
}

// addPNG begins a frame, given its control chunk and the end of the file's header.
func (a *Animation) addPNG(control cursor, header []byte) {
	control.next(4) // the sequence number
	size := control.next(8)
	sides := cursor{rest: size}
	f := frame{bounds: area(control.big(4), control.big(4), sides.big(4), sides.big(4)), op: draw.Src}
	f.file = append([][]byte{[]byte(pngSignature)}, pngChunk("IHDR", slices.Concat(size, header))...)
	delay := time.Duration(control.big(2)) * time.Second / time.Duration(cmp.Or(control.big(2), 100))
	f.dispose = min(disposal(control.big(1)), restore)
	if control.big(1) == 1 {
		f.op = draw.Over
	}
	a.add(f, delay)
}

// addPixels adds to the latest frame. The palette may come after the first frame's control chunk.
func (a *Animation) addPixels(palette, pixels []byte) {
	const headPieces = 4 // the signature, and the three of IHDR
	f := &a.frames[len(a.frames)-1]
	if len(f.file) == headPieces {
		f.file = append(f.file, palette)
	}
	f.file = append(f.file, pngChunk("IDAT", pixels)...)
}

func pngChunk(kind string, body []byte) [][]byte {
	sum := crc32.Update(crc32.ChecksumIEEE([]byte(kind)), crc32.IEEETable, body)
	head := append(binary.BigEndian.AppendUint32(nil, uint32(len(body))), kind...)
	return [][]byte{head, body, binary.BigEndian.AppendUint32(nil, sum)}
}
