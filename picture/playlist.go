package picture

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"sync/atomic"
	"time"

	"github.com/cvbsgen/cvbsgen/internal/file/lineup"
	"github.com/cvbsgen/cvbsgen/standard"
)

// Endless is the length of a playlist that never ends.
const Endless = math.MaxInt64

// openAhead is how long before its turn an input is opened.
const openAhead = 3 * time.Second

// Playlist is a [Source] that plays stills, animations, videos and music in turn. Each lasts a
// whole number of frames.
type Playlist struct {
	queue       queue
	opts        Options
	raster      standard.Raster
	fields      int64 // in a frame
	fieldPeriod standard.Seconds
	turner      *turner
	length      length
	failures    atomic.Int64

	playing    *cue  // nil between inputs
	next       place // what follows it
	start      int64 // its first frame
	roundStart int64
	shown      shown
	jumping    bool // the first cue is to cut in as soon as it is ready
	end        error
	chaser     chaser

	soleRemote, wasLive bool
}

// shown is what Field last returned.
type shown struct {
	picture Picture
	field   int64 // of the input
	// A picture is held, up to a field of the signal, when the next is late or has failed.
	held  bool
	until int64
}

// Open returns the playlist of some inputs for a raster. An input is a file, a folder, an M3U list, a URL,
// "camera", "screen", or "-". Folders and lists are read again for each round. Unless the options say
// otherwise, Open checks every file, so that a bad one fails now and not in mid-run.
//
// It reads PNG, JPEG, GIF, BMP, TIFF, WebP and Y4M itself, and runs ffprobe and ffmpeg for
// all else; ctx stops those. The caller closes the playlist.
func Open(ctx context.Context, r standard.Raster, opts Options, paths ...string) (_ *Playlist, err error) {
	if err := cmp.Or(r.Validate(), opts.Check()); err != nil {
		return nil, err
	}
	if len(paths) == 0 {
		return nil, errors.New("the playlist is empty; name a picture or a video")
	}
	p := &Playlist{
		opts: opts, raster: r, fields: int64(len(r.Fields)), fieldPeriod: r.FieldRate().Period(), turner: newTurner(r),
	}
	p.queue.opener = &opener{
		ctx: ctx, inputs: paths, fitter: fitter{raster: r.Upright(), opts: opts},
		notifier: &notifier{notify: opts.Notify}, checked: &checked{inputs: map[string]checkedInput{}},
	}
	if p.next, err = p.queue.round(0, ""); err == nil {
		err = p.check(p.next.entries)
	}
	if err != nil {
		return nil, errors.Join(err, p.Close())
	}
	p.soleRemote = len(p.next.entries) == 1 && p.next.entries[0].Remote
	if opts.Live { // so that it is seen whether a source is live, while a device is being opened
		p.queue.extend(p.next, 1, opts.Loop)
	}
	return p, nil
}

func nameOf(path string) string {
	if path == "-" {
		return "standard input"
	}
	return lineup.Redacted(path)
}

func named(path string, err error) error { return fmt.Errorf("%s: %w", nameOf(path), err) }

// Failures returns how often an input has been skipped or cut short. Any goroutine may call it.
func (p *Playlist) Failures() int64 { return p.failures.Load() }

// Field implements [Source].
func (p *Playlist) Field(n int64) (Picture, error) {
	if n < p.shown.until {
		return p.shown.picture, nil
	}
	if n < p.start*p.fields {
		return nil, errors.New("a playlist cannot go back; open it again")
	}
	if p.jumping && n%p.fields == 0 && p.queue.cues[0].isReady() {
		p.jumping, p.start = false, n/p.fields
		p.end = p.stop()
	}
	for p.end == nil {
		if p.playing == nil && !p.begin(n) {
			return p.hold(n), nil
		}
		if p.end == nil && p.play(n) {
			return p.shown.picture, nil
		}
	}
	return nil, p.end
}

// hold keeps the last picture for a frame, which keeps the order of fields. All that follows comes that much later.
func (p *Playlist) hold(n int64) Picture {
	p.shown.held, p.shown.until, p.start = true, n+p.fields, p.start+1
	return p.shown.picture
}

// loops reports whether another round follows this one.
func (p *Playlist) loops() bool { return p.opts.Loop || p.reconnects() }

// reconnects reports whether the only input is a live one that can be opened again.
func (p *Playlist) reconnects() bool { return p.wasLive && p.soleRemote }

// begin makes the next cue the one that is playing, or finds the end. It reports whether that was in time.
func (p *Playlist) begin(n int64) bool {
	p.queue.extend(p.next, 1, p.loops())
	timeout := p.opts.Patience
	if p.shown.picture == nil {
		timeout = nil
	}
	c := p.queue.take(timeout)
	if c == nil {
		return false
	}
	for _, err := range c.skipped {
		p.fail(err, "it is skipped")
	}
	if c.input == nil {
		if p.end = errors.Join(c.err, c.close()); p.end == nil {
			p.end = io.EOF
		}
		return true
	}
	if c.isCard {
		const text = "there is nothing to play, so a card is shown until there is"
		p.queue.notifier.give(Notice{Text: text}, text)
	} else if c.at.round > p.next.round {
		p.skipRounds(n)
	}
	p.playing, p.next, p.jumping, p.chaser = c, c.next, false, chaser{}
	return true
}

// skipRounds passes over the whole rounds before a field, at the start of one. They are as long as
// the last, but in a shuffle each has to be drawn in turn.
func (p *Playlist) skipRounds(n int64) {
	if round := p.start - p.roundStart; round > 0 && !p.opts.Shuffle {
		p.start += (n/p.fields - p.start) / round * round
	}
	p.roundStart = p.start
}

// play shows a field of the input that is playing, and reports whether it could. If not, it has closed the input.
func (p *Playlist) play(n int64) bool {
	c := p.playing
	if p.opts.Live {
		p.chase(n)
	}
	own := n - p.start*p.fields
	if !c.exact || own/p.fields < c.frames {
		mayBeLate := own > 0 && c.piped && p.opts.Patience != nil && p.shown.picture != nil
		if mayBeLate && (!c.clip.await(own, p.opts.Patience) || !p.awaitSound(own)) {
			p.hold(n)
			return true
		}
		picture, err := c.clip.field(own)
		switch {
		case err == nil:
			p.shown = shown{picture: p.turner.turn(picture), field: own}
			p.prepare(own / p.fields)
			return true
		case errors.Is(err, io.EOF):
			c.frames = c.clip.frames()
		case p.opts.Skip || p.reconnects():
			p.fail(named(c.name, err), "the rest of it is skipped")
			c.frames = max((own+p.fields-1)/p.fields, 1)
			p.shown.held, p.shown.until = true, (p.start+c.frames)*p.fields
		default:
			p.end = named(c.name, err)
			return false
		}
	}
	p.start += c.frames
	if err := p.stop(); err != nil {
		p.end = named(c.name, err)
	}
	return n < p.shown.until && p.shown.picture != nil
}

// prepare opens what follows the input that is playing, if that will soon end.
func (p *Playlist) prepare(frame int64) {
	if c := p.playing; !c.piped || c.exact {
		left := max(c.frames-frame, 0)
		p.queue.extend(p.next, p.raster.Frames(openAhead)-left, p.loops())
	}
}

// fail gives notice of an input that is not played, or not whole. A live one that is lost is no failure.
func (p *Playlist) fail(err error, outcome string) {
	if !p.reconnects() {
		p.failures.Add(1)
	}
	p.queue.notifier.give(Notice{Text: fmt.Sprintf("%v.\nFor now %s", err, outcome)}, err.Error())
}

// Aspect returns the width over the height of what Field last returned, before it
// was fitted to the raster; or 0 if nothing is playing.
func (p *Playlist) Aspect() float64 {
	if p.playing == nil {
		return 0
	}
	return p.playing.clip.aspect()
}

func (p *Playlist) stop() error {
	playing := p.playing
	if p.playing = nil; playing == nil {
		return nil
	}
	return playing.close()
}

// Close closes the inputs and stops any ffmpeg that is running.
func (p *Playlist) Close() error {
	p.queue.clear()
	p.end, p.jumping, p.shown = io.EOF, false, shown{}
	return errors.Join(p.stop(), p.queue.checked.close())
}
