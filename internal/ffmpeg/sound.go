package ffmpeg

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"slices"
	"time"
)

// Sound is a running ffmpeg, whose output is the first sound track in one channel.
type Sound struct {
	process *process
	stop    context.CancelFunc
	pipe    io.Reader
	exit    func() error

	bytes []byte
	read  int64 // bytes
	ended bool
}

const sampleSize = 4

// bothStreams is a second output, which is thrown away. In a transport stream
// ffmpeg counts time from the first stream in use, so picture and sound agree
// only if each of their two processes uses both.
var bothStreams = []string{"-map", "0:V:0?", "-map", "0:a:0?", "-c", "copy", "-f", "null", os.DevNull}

// DecodeSound starts ffmpeg. Sample 0 is at the start of the picture, if there is
// one, and gaps are filled with silence. The caller closes the sound.
func DecodeSound(ctx context.Context, in Input, rate int) (s *Sound, err error) {
	s = new(Sound)
	ctx, s.stop = context.WithCancel(ctx)
	filter := fmt.Sprintf("aresample=%d:async=1:first_pts=0:out_chlayout=mono:rematrix_maxval=1", rate)
	args := slices.Concat([]string{"-nostdin", "-map", "0:a:0", "-af", filter, "-f", "f32le", "-"}, bothStreams)
	if s.process, err = newProcess(ctx, "ffmpeg", in, args...); err == nil {
		s.pipe, s.exit, err = s.process.start()
	}
	if err != nil {
		s.stop()
		return nil, err
	}
	return s, nil
}

// SetDeadline makes ReadAt give silence for what has not come by a time.
func (s *Sound) SetDeadline(t time.Time) {
	if pipe, ok := s.pipe.(*os.File); ok {
		_ = pipe.SetReadDeadline(t) // where pipes have no deadlines, it waits
	}
}

// ReadAt fills dst with the samples from a place on. Those that have gone by, and
// those beyond the end, are silence.
func (s *Sound) ReadAt(dst []float32, first int64) error {
	clear(dst)
	gone := min(max((s.read+sampleSize-1)/sampleSize-first, 0), int64(len(dst)))
	if dst, first = dst[gone:], first+gone; s.ended || len(dst) == 0 {
		return nil
	}
	skipped, err := io.CopyN(io.Discard, s.pipe, first*sampleSize-s.read)
	if s.read += skipped; err == nil {
		s.bytes = slices.Grow(s.bytes[:0], len(dst)*sampleSize)[:len(dst)*sampleSize]
		var n int
		n, err = io.ReadFull(s.pipe, s.bytes)
		s.read += int64(n)
		for i := range n / sampleSize {
			if x := math.Float32frombits(binary.LittleEndian.Uint32(s.bytes[i*sampleSize:])); x-x == 0 {
				dst[i] = x
			}
		}
	}
	if err == nil || errors.Is(err, os.ErrDeadlineExceeded) {
		return nil
	}
	return s.finish()
}

// finish takes an input without a sound track for one that is silent.
func (s *Sound) finish() error {
	s.ended = true
	if err := s.exit(); err != nil && !errors.Is(err, exec.ErrWaitDelay) && !bytes.Contains(s.process.log, []byte("matches no streams")) {
		return fmt.Errorf("ffmpeg cannot read its sound (%s); check the file, or choose other sound", s.process.complaint(err.Error()))
	}
	return nil
}

// Len returns the number of samples, once ReadAt has come to their end.
func (s *Sound) Len() (n int64, known bool) { return s.read / sampleSize, s.ended }

// Close stops ffmpeg if it is still running.
func (s *Sound) Close() error {
	s.stop()
	_ = s.exit() // it has been killed, or ReadAt has reported its end
	return nil
}
