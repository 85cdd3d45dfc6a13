package ffmpeg

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"strconv"
	"sync/atomic"
	"time"

	"github.com/cvbsgen/cvbsgen/standard"
)

// Sound is a running ffmpeg, whose output is a sound track in one channel.
type Sound struct {
	*running[stamp]
	warn   func(string)
	blocks chan block // closed at the end
	err    error      // that ended them

	decoded  atomic.Int64 // the end of the latest block
	finished atomic.Bool

	deadline time.Time
	current  block
	ended    bool
}

// block is consecutive samples, and the index of the first.
type block struct {
	first   int64
	samples []float32
}

func (b block) end() int64 { return b.first + int64(len(b.samples)) }

// stamp is what the log says of a block.
type stamp struct {
	restart bool // it is the first, or the first in a new format
	first   int64
	timed   bool // whether first is known
	samples int
}

var blockLine = regexp.MustCompile(`n:(\d+) pts:(\S+) pts_time:.* fmt:flt.* nb_samples:(\d{1,8}) checksum:`)

// soundLog makes stamps of the log of a process that decodes sound.
type soundLog struct {
	timeline *timeline
	rate     standard.Seconds // samples in a second
	begun    bool
}

func (l *soundLog) parse(line string) (stamp, bool) {
	l.timeline.parse(line)
	m := blockLine.FindStringSubmatch(line)
	if m == nil {
		return stamp{}, false
	}
	s := stamp{restart: m[1] == "0", samples: number(m[3])}
	if pts, err := strconv.ParseInt(m[2], 10, 64); err == nil {
		at, believed := l.timeline.sound.time(standard.Seconds(pts) / l.rate)
		s.first, s.timed = int64(math.Round(float64(at*l.rate))), believed
	}
	if l.timeline.gapless {
		s.first, s.timed = max(s.first, 0), s.timed && !l.begun
	}
	l.begun = true
	return s, true
}

// DecodeSound starts ffmpeg on a job that has a track. The caller closes the sound.
func DecodeSound(ctx context.Context, j Job, rate int) (*Sound, error) {
	has, err := installed()
	if err != nil {
		return nil, err
	}
	if n := j.Track.stream.Channels; n > 2 && !j.Track.labelled() {
		j.Warn(fmt.Sprintf("its %d channels of sound are not labelled, so they are mixed equally", n))
	}
	filters := fmt.Sprintf("aformat=sample_fmts=flt,%s,aresample=%d,aformat=sample_fmts=flt,ashowinfo",
		j.Track.mix(), rate)
	// ffmpeg counts each empty packet as an error, and would fail sound that is whole.
	args := append(mapStream(j.Track.stream.Index), "-af", filters, "-max_error_rate", "1", "-f", "f32le", "-")
	if j.Video != nil {
		args = append(args, alsoReading(j.Video.index)...)
	}
	described := &soundLog{timeline: newTimeline(j), rate: standard.Seconds(rate)}
	ahead := 4 // blocks
	if j.Urgent {
		ahead = 256 // as far as the picture
	}
	s := &Sound{warn: j.Warn, blocks: make(chan block, ahead)}
	if s.running, err = start(ctx, j.Input, described.parse, j.inputArguments(has), args); err != nil {
		return nil, err
	}
	go s.receive(newSplicer(rate), newLimiter(rate))
	return s, nil
}

func (s *Sound) receive(splicer splicer, limiter limiter) {
	defer close(s.blocks)
	defer s.finished.Store(true)
	for stamp := range s.entries {
		samples, err := readFloats(s.data, stamp.samples)
		if err != nil {
			break
		}
		limiter.apply(samples)
		placed := splicer.place(stamp, samples)
		if !send(s.ctx, s.blocks, placed) {
			break
		}
		s.decoded.Store(placed.end())
	}
	switch exit := s.finish(); {
	case errors.Is(exit, errLeftBehind):
		s.err = exit
	case failed(exit), s.log.errors > 0 && !splicer.started:
		s.err = fmt.Errorf("ffmpeg cannot read its sound (%s); check the file, or choose other sound",
			s.log.complaint(fmt.Sprint(exit)))
	case s.log.errors > 0:
		s.warn(fmt.Sprintf("its sound is damaged in places (%s)", s.log.last))
	}
}

// readFloats reads silence for a sample that is not a number.
func readFloats(r io.Reader, n int) ([]float32, error) {
	samples := make([]float32, n)
	err := binary.Read(r, binary.LittleEndian, samples)
	for i, x := range samples {
		if math.IsNaN(float64(x)) || math.IsInf(float64(x), 0) {
			samples[i] = 0
		}
	}
	return samples, err
}

// Decoded returns how many samples can be read without waiting, counted from the first, and whether that is all.
func (s *Sound) Decoded() (n int64, all bool) { return s.decoded.Load(), s.finished.Load() }

// SetDeadline makes ReadAt give silence for what has not come by a time.
func (s *Sound) SetDeadline(t time.Time) { s.deadline = t }

// ReadAt fills dst with the samples from index first on. Gaps in the track are silence,
// and so are the samples that have gone by and those beyond the end.
func (s *Sound) ReadAt(dst []float32, first int64) error {
	clear(dst)
	for end := first + int64(len(dst)); !s.ended; {
		b := s.current
		if from := max(first, b.first); from < min(end, b.end()) {
			copy(dst[from-first:], b.samples[from-b.first:])
		}
		if b.end() >= end || !s.await() {
			return nil
		}
	}
	return s.err
}

// await makes the next block current or finds the end, and reports whether that was in time.
func (s *Sound) await() bool {
	var late <-chan time.Time
	if !s.deadline.IsZero() && len(s.blocks) == 0 {
		late = time.After(time.Until(s.deadline))
	}
	select {
	case b, more := <-s.blocks:
		if more {
			s.current = b
		}
		s.ended = !more
		return true
	case <-late:
		return false
	}
}

// Len returns the number of samples, once ReadAt has come to their end.
func (s *Sound) Len() (n int64, known bool) { return s.current.end(), s.ended }
