package chain

import (
	"github.com/cvbsgen/cvbsgen/encoder"
	"github.com/cvbsgen/cvbsgen/internal/file/pcm"
	"github.com/cvbsgen/cvbsgen/internal/samples"
)

// filtered gives the output of the stages in both of the ways that an encoder does.
type filtered struct {
	*samples.Filter
	buffer, unread []byte // as f32
}

// floats loses nothing, and keeps no state, since floats are never clipped.
var floats = pcm.NewPacker(pcm.F32, pcm.Volts, pcm.F32.FullScale())

func (f *filtered) ReadPacked(codes []byte, packer encoder.Packer) (int, error) {
	return f.Filter.ReadPacked(codes, packer)
}

// Read goes through a buffer, so that volts may end between the channels of a sample.
func (f *filtered) Read(volts []float32) (int, error) {
	const bufferSize = 1 << 20
	if len(f.unread) == 0 {
		if f.buffer == nil {
			f.buffer = make([]byte, bufferSize)
		}
		n, err := f.Filter.ReadPacked(f.buffer, floats)
		if err != nil {
			return 0, err
		}
		f.unread = f.buffer[:n]
	}
	size := floats.Size()
	volts = volts[:min(len(volts), len(f.unread)/size)]
	pcm.Unpack(volts, f.unread, size, pcm.F32, pcm.F32.FullScale())
	f.unread = f.unread[size*len(volts):]
	return len(volts), nil
}
