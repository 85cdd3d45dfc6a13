package picture

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/cvbsgen/cvbsgen/internal/file/lineup"
	"github.com/cvbsgen/cvbsgen/internal/video/ffmpeg"
)

// place is a position in the rounds of a playlist.
type place struct {
	entries []lineup.Entry // of this round; they never change
	index   int
	round   int64
	played  bool // whether anything in the round has
}

// cue is the next thing to play, which a goroutine opens ahead of its turn. It is an input, a card
// while there is none, a failure, or the end.
type cue struct {
	ready  chan struct{} // closed when the rest has been set
	cancel context.CancelFunc

	at, next place
	skipped  []error // of the entries before it
	err      error

	*input // nil at the end
	clip   clip
	sound  soundTrack
}

func (c *cue) isReady() bool {
	select {
	case <-c.ready:
		return true
	default:
		return false
	}
}

func (c *cue) close() (err error) {
	c.sound.stop()
	if c.clip != nil {
		err = c.clip.close()
	}
	if c.input != nil && c.remote {
		err = errors.Join(err, c.release())
	}
	c.cancel()
	return err
}

// abandon closes a cue that will not be played, without waiting for what may be stuck in a pipe.
func (c *cue) abandon() {
	c.cancel()
	if c.isReady() {
		_ = c.close() // nothing was read from it that matters
		return
	}
	go func() {
		<-c.ready
		_ = c.close()
	}()
}

// opener opens the inputs of a playlist.
type opener struct {
	ctx    context.Context
	inputs []string
	fitter
	notifier *notifier
	checked  *checked
}

// round looks at the inputs afresh. last is the name of the entry that has just played.
func (o *opener) round(number int64, last string) (place, error) {
	entries, err := lineup.Expand(o.inputs)
	if o.opts.Shuffle {
		lineup.Shuffle(entries, o.opts.Seed, number, last)
	}
	return place{entries: entries, round: number}, err
}

// start begins to open the first thing that can be played from a place on.
func (o *opener) start(from place, loop bool) *cue {
	c := &cue{ready: make(chan struct{}), at: from}
	ctx, cancel := context.WithCancel(o.ctx)
	c.cancel = cancel
	go func() {
		defer close(c.ready)
		for c.err == nil && !o.step(ctx, c, loop) {
			c.err = ctx.Err()
		}
	}()
	return c
}

// step tries the entry at a cue's place, or moves that on. It reports whether the cue is settled.
func (o *opener) step(ctx context.Context, c *cue, loop bool) bool {
	at := c.at
	if at.index == len(at.entries) {
		return o.endRound(c, loop)
	}
	entry := at.entries[at.index]
	err := o.open(ctx, c, entry)
	c.next = place{at.entries, at.index + 1, at.round, at.played || err == nil}
	switch {
	case err == nil:
		c.stayIfLast(o.opts, loop)
		return true
	case entry.Doubtful && (errors.Is(err, ffmpeg.ErrNotMedia) || errors.Is(err, errNotMedia)):
	case o.opts.Skip || entry.Remote && at.round > 0 && len(at.entries) == 1 && o.opts.Live: // it is being reconnected
		c.skipped = append(c.skipped, named(entry.Name, err))
	default:
		c.err = named(entry.Name, err)
		return true
	}
	c.at = c.next
	return false
}

// cardTime is how long the card is shown before the inputs are tried again.
const cardTime = 2 * time.Second

var errNothing = errors.New("there is nothing to play; give pictures, videos or music that can be read")

func (o *opener) endRound(c *cue, loop bool) bool {
	at, last := c.at, ""
	if len(at.entries) > 0 {
		last = at.entries[len(at.entries)-1].Name
	}
	switch {
	case at.played && !loop:
		return true
	case at.played:
		c.at, c.err = o.round(at.round+1, last)
		return c.err != nil
	case o.opts.Card == nil:
		c.err = errNothing
	default:
		c.input = &input{frames: o.raster.Frames(cardTime), exact: true, isCard: true}
		c.clip, c.next = cardClip{Source: o.opts.Card}, place{round: at.round, played: true}
	}
	return true
}

// stayIfLast makes a still stay for ever if nothing is to follow it.
func (c *cue) stayIfLast(opts Options, loop bool) {
	alone := len(c.at.entries) == 1 && !c.at.entries[0].Listed
	if c.still != nil && c.at.index == len(c.at.entries)-1 && (alone || opts.KeepLast && !loop) {
		c.frames = Endless
	}
}

func (o *opener) inspector(ctx context.Context, name string) inspector {
	return inspector{ctx, fitter{o.raster, o.opts, notes{o.notifier, name}}}
}

// open gives a cue its input, with the first frame read and the sound started.
func (o *opener) open(ctx context.Context, c *cue, entry lineup.Entry) error {
	found, err := o.checked.inspect(o.inspector(ctx, entry.Name), entry)
	if err != nil {
		return err
	}
	opened := cue{input: new(*found), cancel: func() {}} // a copy, since playing it finds its length
	if opened.clip, err = found.open(ctx); err == nil && found.openSound != nil {
		opened.sound.Sound, err = found.openSound(ctx)
	}
	if err != nil {
		return errors.Join(err, opened.close())
	}
	c.input, c.clip, c.sound = opened.input, opened.clip, opened.sound
	return nil
}

// queue holds the cues that follow the one that is playing. Only its last can still be opening.
type queue struct {
	*opener
	cues []*cue
}

// extend starts another cue, if the last is ready and they do not yet last so many frames. from
// is the place of the first.
func (q *queue) extend(from place, frames int64, loop bool) {
	most := 1 // each holds a frame or two, and perhaps two processes
	if q.opts.Live {
		most = 4 // a device cannot wait after a few short ones
	}
	for _, c := range q.cues {
		if !c.isReady() || c.input == nil || c.piped && !c.exact || c.frames >= frames {
			return
		}
		from, frames = c.next, frames-c.frames
	}
	if len(q.cues) < most && frames > 0 {
		afterCard := from.entries == nil
		q.cues = append(q.cues, q.start(from, loop || afterCard))
	}
}

// take returns the first cue, once it is ready. It returns nil if that takes longer than a timeout, unless that is nil.
func (q *queue) take(timeout func() time.Duration) *cue {
	c := q.cues[0]
	var late <-chan time.Time
	if timeout != nil && !c.isReady() {
		late = time.After(timeout())
	}
	select {
	case <-c.ready:
		q.cues = slices.Delete(q.cues, 0, 1)
		return c
	case <-late:
		return nil
	}
}

func (q *queue) clear() {
	for _, c := range q.cues {
		c.abandon()
	}
	q.cues = nil
}
