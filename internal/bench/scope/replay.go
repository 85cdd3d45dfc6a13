package scope

import (
	"io"

	tvsync "github.com/cvbsgen/cvbsgen/sync"
)

// recorder keeps the latest samples that are read through it, so that a pipe
// can be looked at twice.
type recorder struct {
	source  tvsync.Reader
	samples []float32
}

// maxRecording holds over two frames at the highest rate.
const maxRecording = 24 << 20

func (r *recorder) Read(p []float32) (int, error) {
	n, err := r.source.Read(p)
	r.samples = append(r.samples[max(0, len(r.samples)-maxRecording):], p[:n]...)
	return n, err
}

// playback reads samples from memory.
type playback struct{ samples []float32 }

func (r *playback) Read(p []float32) (int, error) {
	if len(r.samples) == 0 {
		return 0, io.EOF
	}
	n := copy(p, r.samples)
	r.samples = r.samples[n:]
	return n, nil
}
