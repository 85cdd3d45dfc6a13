package picture

import (
	"os"

	"github.com/cvbsgen/cvbsgen/internal/file/lineup"
)

// length is what is known of a playlist beforehand.
type length struct {
	frames, lastHold int64
	exact            bool
}

// check finds the length of the playlist, and the first entry that cannot be played.
func (p *Playlist) check(entries []lineup.Entry) error {
	thorough := len(entries) == 1 || !p.opts.Skip && (!p.opts.Quick || len(entries) <= few)
	p.length.exact = thorough
	known := thorough
	for i, entry := range entries {
		found, err := p.checkEntry(entry, thorough)
		if err != nil && !p.opts.Skip {
			return named(entry.Name, err)
		} else if found == nil {
			known, p.length.exact = false, false
			continue
		}
		c := cue{input: new(*found), at: place{entries: entries, index: i}}
		if c.stayIfLast(p.opts, p.opts.Loop); found.still != nil {
			p.length.lastHold = found.frames
		}
		if c.frames == Endless {
			p.length.frames, p.length.exact = Endless, true
			return nil
		}
		known = known && c.frames > 0
		p.length.frames, p.length.exact = p.length.frames+c.frames, p.length.exact && c.exact
	}
	switch {
	case p.opts.Loop:
		p.length.frames, p.length.exact = Endless, true
	case !known:
		p.length.frames, p.length.exact = 0, false
	}
	return nil
}

// checkEntry returns nil for an entry that is left until its turn.
func (p *Playlist) checkEntry(entry lineup.Entry, thorough bool) (*input, error) {
	if entry.Remote || entry.Doubtful || p.opts.Skip && !thorough {
		return nil, nil
	}
	if info, err := os.Stat(entry.Name); !thorough && entry.Err == nil && err == nil && info.Size() > 0 {
		return nil, nil
	}
	found, err := p.queue.checked.inspect(p.queue.inspector(p.queue.ctx, entry.Name), entry)
	if err != nil {
		return nil, err
	}
	return found, nil
}

// Hold returns the frames that the last still or animation would last if it did not stay
// for ever; 0 if there is none.
func (p *Playlist) Hold() int64 { return p.length.lastHold }

// Frames returns the length of the playlist, or [Endless]. Where exact is
// false, as for video from a pipe or through ffmpeg, the length is a guess, or
// 0 if there is none.
func (p *Playlist) Frames() (frames int64, exact bool) { return p.length.frames, p.length.exact }
