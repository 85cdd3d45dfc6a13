package capture

import (
	"cmp"
	"fmt"

	"github.com/cvbsgen/cvbsgen/internal/file/pcm"
)

// digitalBits is the size of the codes of digital composite video.
const digitalBits = 10

// findBits narrows the type of codes that lie at the bottom of their samples. Digital
// composite video that does so is known by its size.
func (s *Signal) findBits(opts Options) error {
	const stretch = 1 << 21
	if s.kind.Width > 0 {
		s.noteBitsOfText(opts)
		return nil
	}
	guess := opts.Bits == 0 && opts.Levels == pcm.Digital && s.kind.Bytes > 1 && s.file.Metadata == nil
	if opts.Bits == 0 && !guess {
		return nil
	}
	head, err := s.peek(stretch)
	if err != nil {
		return err
	}
	if s.kind, err = s.kind.Narrowed(cmp.Or(opts.Bits, digitalBits), head, s.Channels); !guess {
		return err
	} else if err == nil {
		s.notes = append(s.notes, "its codes are taken to lie in the lowest 10 bits")
	}
	return nil
}

// noteBitsOfText says what has been guessed from the largest code, where the levels depend on it.
func (s *Signal) noteBitsOfText(opts Options) {
	if opts.Bits > 0 || opts.Levels == "" || s.file.Metadata != nil || opts.Type != (pcm.Type{}) {
		return
	}
	if opts.Levels == pcm.Digital && s.kind.Width == digitalBits-1 && !s.kind.Signed {
		s.kind.Width = digitalBits // a dark picture does not reach the top bit
	}
	s.notes = append(s.notes, fmt.Sprintf("its codes are taken to have %d bits", s.kind.Width))
}
