package capture

import (
	"bytes"
	"fmt"
	"io"

	"github.com/cvbsgen/cvbsgen/internal/file/container"
	"github.com/cvbsgen/cvbsgen/internal/file/pcm"
	"github.com/cvbsgen/cvbsgen/internal/receiver"
	"github.com/cvbsgen/cvbsgen/internal/receiver/tuner"
	"github.com/cvbsgen/cvbsgen/standard"
)

// arrange decides what the channels are, and skips to the start. The options come
// first, then the file's header, and then its samples and its name.
func (s *Signal) arrange(opts Options) (isIQ bool, err error) {
	f := s.file
	isIQ = opts.Complex || opts.System != nil || f.DeclaresComplex()
	chosen := opts.Channel > 0 || s.sumYC
	if f.Format == container.Raw && (isIQ || s.sumYC) {
		s.Channels = 2
	}
	switch m := f.Metadata; {
	case !isIQ && (s.Channel > s.Channels || s.sumYC && s.Channels < 2):
		return false, fmt.Errorf("it has too few channels (%d) for that; leave the choice of channel out", s.Channels)
	case isIQ:
	case chosen:
		f.Complex = false
	case m != nil:
		s.Chosen = m.Channels[0].Name == container.Luma
	case f.Format == container.Raw:
		return s.arrangeRaw(opts.Start)
	case s.Channels > 1:
		return s.findVideo(opts.Start)
	}
	return isIQ, s.skipTo(opts.Start)
}

// arrangeRaw tells one channel from pairs of I and Q. The byte offset of the start depends
// on the answer, so it examines the beginning of the file.
func (s *Signal) arrangeRaw(start standard.Seconds) (isIQ bool, err error) {
	if s.Rate.Hertz() >= tuner.MinRate && s.Rate.Hertz() <= standard.MaxRate {
		if err := s.examineRaw(); err != nil {
			return false, err
		}
	}
	isIQ, s.Channels = s.file.Complex || s.Recognised, 1
	if isIQ {
		s.Channels = 2
	}
	return isIQ, s.skipTo(start)
}

func (s *Signal) examineRaw() error {
	head, err := s.peek(s.kind.Bytes * s.stretch())
	switch {
	case err != nil:
	case s.holdsVideo(head, 1, 0):
		s.file.Complex = false
	case !s.file.Complex:
		head, err = s.peek(2 * len(head))
		s.Recognised = s.modulation(head) != tuner.Unmodulated
	}
	return err
}

// findVideo looks for I/Q, or for a channel with video, in one stretch after another.
// If there is neither so near the start it leaves the first channel, which may do later.
func (s *Signal) findVideo(start standard.Seconds) (isIQ bool, err error) {
	if err := s.skipTo(start); err != nil || s.file.Complex {
		return s.file.Complex, err
	}
	size := min(s.stretch(), maxHead/s.stride()) * s.stride()
	for from := 0; from+size <= maxHead; from += size {
		head, err := s.peek(from + size)
		if err != nil {
			return false, err
		}
		if s.examine(head[from:]) || len(head) < from+size {
			break
		}
	}
	s.Chosen = !s.Recognised
	return s.Recognised, nil
}

// examine reports whether a stretch shows what the channels are.
func (s *Signal) examine(stretch []byte) bool {
	modulation := tuner.Unmodulated
	if s.Channels == 2 && s.Rate.Hertz() <= standard.MaxRate {
		modulation = s.modulation(stretch)
	}
	// With its carrier at the centre, I or Q may pass for video. No other carrier leaves any.
	for channel := 0; channel < s.Channels && modulation != tuner.Centred; channel++ {
		if s.holdsVideo(stretch, s.Channels, channel) {
			s.Channel = channel + 1
			return true
		}
	}
	s.Recognised = modulation != tuner.Unmodulated
	return s.Recognised
}

// maxHead is the most bytes that are read ahead.
const maxHead = 64 << 20

// stretch returns the number of samples that are enough to show video.
func (s *Signal) stretch() int {
	length := standard.Seconds(0.05)
	if s.Rate.Hertz() < standard.Megahertz {
		length *= 10 // narrowband frames are slow
	}
	return int(min(max(length/s.Rate.Period(), 1), maxHead))
}

// peek returns up to so many of the coming bytes, and leaves them to be read.
func (s *Signal) peek(size int) ([]byte, error) {
	ahead, ok := s.data.(*lookahead)
	if !ok {
		ahead = &lookahead{source: s.data}
		s.data = ahead
	}
	_, err := ahead.held.ReadFrom(io.LimitReader(ahead.source, int64(min(size, maxHead)-ahead.held.Len())))
	return ahead.held.Bytes(), err
}

// lookahead gives what it holds, and then the rest of its source.
type lookahead struct {
	held   bytes.Buffer
	source io.Reader
}

func (l *lookahead) Read(p []byte) (int, error) {
	if l.held.Len() > 0 {
		return l.held.Read(p)
	}
	l.held = bytes.Buffer{} // which frees its memory
	return l.source.Read(p)
}

// holdsVideo tries one channel, counted from 0, of so many.
func (s *Signal) holdsVideo(stretch []byte, channels, channel int) bool {
	trial := &Signal{
		Rate: s.Rate, Channel: channel + 1, Channels: channels,
		file: s.file, data: bytes.NewReader(stretch), kind: s.kind,
	}
	for range channels {
		trial.scales = append(trial.scales, s.kind.FullScale())
	}
	trial.slowDown()
	_, err := receiver.New(trial, trial.Rate, receiver.Options{})
	return err == nil
}

// modulation examines a stretch as if it were pairs of I and Q.
func (s *Signal) modulation(stretch []byte) tuner.Modulation {
	iq := make([]float32, len(stretch)/s.kind.Bytes&^1)
	pcm.Unpack(iq, stretch, s.kind.Bytes, s.kind, s.kind.FullScale())
	return tuner.Examine(iq, s.Rate.Hertz())
}
