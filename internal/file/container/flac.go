package container

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/mewkiz/flac"
	"github.com/mewkiz/flac/meta"

	"github.com/cvbsgen/cvbsgen/internal/file/pcm"
	"github.com/cvbsgen/cvbsgen/standard"
)

func (r *Reader) describeFLAC(in *bufio.Reader, ignoreLength bool) error {
	m := flacMetadata(in)
	stream, err := flac.New(in)
	if err != nil {
		return errHeader(err.Error())
	}
	info := stream.Info
	r.Format = FLAC
	r.Type, r.Channels, r.Rate, r.Size = pcm.S16, int(info.NChannels), flacRate(info.SampleRate), -1
	if info.BitsPerSample > 16 {
		r.Type = pcm.S32
	}
	if info.NSamples > 0 {
		r.Size = int64(info.NSamples) * int64(r.Channels*r.Type.Bytes)
	}
	r.data = &flacReader{stream: stream, sampleType: r.Type, lenient: ignoreLength}
	if m == nil || flacHeaderRate(*m) != info.SampleRate {
		return nil
	}
	gain := math.Ldexp(1, r.Type.Bits()-int(info.BitsPerSample))
	for i, c := range m.Channels {
		m.Channels[i].Scale = pcm.Scale{ZeroCode: gain * c.ZeroCode, CodesPerVolt: gain * c.CodesPerVolt}
	}
	r.Rate = cmp.Or(m.SlowRate, m.Rate)
	return r.adopt(m)
}

// flacMetadata looks for our application block among the first, and consumes nothing.
func flacMetadata(in *bufio.Reader) (m *Metadata) {
	const lastBlock = 0x80
	head, _ := in.Peek(in.Size()) // as much as there is
	for blocks := head[min(len("fLaC"), len(head)):]; len(blocks) >= 4; {
		kind, size := blocks[0], int(binary.BigEndian.Uint32(blocks)&0xFFFFFF)
		if len(blocks) < 4+size {
			break
		}
		text, ours := bytes.CutPrefix(blocks[4:][:size], []byte(metadataChunk))
		if ours && meta.Type(kind&^lastBlock) == meta.TypeApplication && json.Unmarshal(text, &m) == nil {
			return m
		}
		blocks = blocks[4+size:]
		if kind&lastBlock != 0 {
			break
		}
	}
	return nil
}

// flacRate returns the true rate. FLAC cannot hold one so high, so by the
// convention of capture tools its header gives kilohertz. A multiple of a
// subcarrier is no whole number of those, and is taken to be what was meant.
//
// The rates of sound are taken as they stand.
func flacRate(kilohertz uint32) standard.Rate {
	if slices.Contains([]uint32{44100, 48000, 88200, 96000, 176400, 192000}, kilohertz) {
		return standard.NewRate(int64(kilohertz), 1)
	}
	for _, std := range standard.All() {
		for _, multiple := range []int64{4, 8, 10} {
			rate := std.Fsc.Times(multiple, 1)
			if math.Abs(float64(rate.Hertz()/standard.Kilohertz)-float64(kilohertz)) < 1 {
				return rate
			}
		}
	}
	return standard.NewRate(1000*int64(kilohertz), 1)
}

// flacReader gives the samples of FLAC frames, at the top of their type.
type flacReader struct {
	stream         *flac.Stream
	sampleType     pcm.Type
	lenient        bool // takes a bad frame for the end
	buffer, unread []byte
}

func (f *flacReader) Read(p []byte) (int, error) {
	for len(f.unread) == 0 {
		if err := f.decode(); errors.Is(err, io.EOF) || err != nil && f.lenient {
			return 0, io.EOF
		} else if err != nil {
			// The cause is not wrapped, since it must not pass for io.EOF.
			return 0, fmt.Errorf("%w or damaged (%s); copy it again", ErrTruncated, err.Error())
		}
	}
	n := copy(p, f.unread)
	f.unread = f.unread[n:]
	return n, nil
}

func (f *flacReader) decode() (err error) {
	// The library trusts the sizes in a frame before it has checked its CRC.
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%v", cause)
		}
	}()
	frame, err := f.stream.Next()
	if err != nil {
		return err
	}
	if frame.BitsPerSample == 0 {
		frame.BitsPerSample = f.stream.Info.BitsPerSample
	}
	if err := frame.Parse(); err != nil {
		return errors.New(err.Error())
	}
	f.buffer = f.buffer[:0]
	shift := f.sampleType.Bits() - int(f.stream.Info.BitsPerSample)
	for i := range int(frame.BlockSize) {
		for channel := range f.stream.Info.NChannels {
			code := uint32(frame.Subframes[channel].Samples[i] << shift)
			f.buffer = le.AppendUint32(f.buffer, code)[:len(f.buffer)+f.sampleType.Bytes]
		}
	}
	f.unread = f.buffer
	return nil
}

const oggMagic = "OggS"

// describeOggFLAC reads ld-decode's .ldf. With the page headers and a short
// preamble taken away, FLAC in Ogg is plain FLAC.
func (r *Reader) describeOggFLAC(in *bufio.Reader, ignoreLength bool) error {
	pages := &oggReader{in: in}
	var preamble [9]byte
	if _, err := io.ReadFull(pages, preamble[:]); err != nil || string(preamble[:5]) != "\x7fFLAC" {
		return errors.New("it is Ogg but not FLAC; give lossless samples")
	}
	return r.describeFLAC(bufio.NewReader(pages), ignoreLength)
}

// oggReader gives the contents of the pages of one Ogg stream.
type oggReader struct {
	in   *bufio.Reader
	left int // of the current page
}

func (o *oggReader) Read(p []byte) (int, error) {
	for o.left == 0 {
		var head [27]byte
		if _, err := io.ReadFull(o.in, head[:]); err != nil {
			return 0, err
		}
		if string(head[:4]) != oggMagic {
			return 0, errors.New("an Ogg page is out of place")
		}
		for range head[26] {
			size, err := o.in.ReadByte()
			if err != nil {
				return 0, io.ErrUnexpectedEOF
			}
			o.left += int(size)
		}
	}
	n, err := o.in.Read(p[:min(len(p), o.left)])
	o.left -= n
	return n, err
}
