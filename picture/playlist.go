package picture

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"time"

	"github.com/cvbsgen/cvbsgen/standard"
)

// Options says how inputs are played. The zero Options suits most.
type Options struct {
	Fit    Fit
	Matrix Matrix
	// FieldOrder overrules the field order of every video.
	FieldOrder FieldOrder
	// Hold is how long a still lasts among other inputs; 0 means one second. An
	// animation is played once, or repeated if Hold is longer.
	Hold time.Duration
	// KeepLast makes a still at the end of the list stay for ever, as a still
	// on its own always does.
	KeepLast bool
	// Loop starts again after the last input, for ever.
	Loop bool
	// Stdin is read for the path "-"; nil means os.Stdin.
	Stdin io.Reader
	// Sound makes the sound of videos available from [Playlist.Sound].
	Sound bool
	// SoundTrack chooses among a video's tracks: by number, counted from 1, or by
	// language, as an ISO 639 code or an English name. Empty is the default track.
	SoundTrack string
	// Notify, if set, is given each notice once. Any goroutine may call it, but only one at a time.
	Notify func(Notice)
	// Patience, if set, says how long video from a pipe may keep Field waiting.
	// After that its last picture is held for a frame, and the rest comes that much later.
	Patience func() time.Duration
}

// Endless is the length of a playlist that never ends.
const Endless = math.MaxInt64

// maxInputs is over an hour of video as a sequence of stills.
const maxInputs = 100_000

// keptStills bounds the memory of a slide show. Further stills are read again
// when their turn comes.
const keptStills = 8

// Playlist is a [Source] that plays stills, animations, videos and music in turn. Each lasts a
// whole number of frames.
type Playlist struct {
	inputs      []*input
	loop        bool
	fields      int64 // in a frame
	fieldPeriod standard.Seconds
	pipeTimeout func() time.Duration
	turner      *turner
	lastHold    int64

	at      int   // the current input; len(inputs) at the end
	start   int64 // its first frame
	playing clip  // nil until it is needed
	sound   soundTrack
	shown   shown
}

// shown is what Field last returned from the current input.
type shown struct {
	picture Picture
	field   int64 // of the input
	// A picture is held, up to a field of the signal, when the next is late.
	held  bool
	until int64
}

// Open checks every input, so that a bad one fails now and not in mid-run, and
// returns their playlist for a raster. It reads PNG, JPEG, GIF, BMP, TIFF, WebP
// and Y4M itself, and runs ffprobe and ffmpeg for all else; ctx stops those.
// The caller closes the playlist.
func Open(ctx context.Context, r standard.Raster, opts Options, paths ...string) (*Playlist, error) {
	if err := r.Validate(); err != nil {
		return nil, err
	}
	if len(paths) == 0 {
		return nil, errors.New("the playlist is empty; name a picture or a video")
	}
	if len(paths) > maxInputs {
		return nil, fmt.Errorf("%d inputs is over the limit of %d; make a video of them", len(paths), maxInputs)
	}
	notifier := &notifier{notify: opts.Notify}
	p := &Playlist{
		loop:        opts.Loop,
		fields:      int64(len(r.Fields)),
		fieldPeriod: r.FieldRate().Period(),
		pipeTimeout: opts.Patience,
		turner:      newTurner(r),
	}
	for _, path := range paths {
		if err := p.add(inspector{ctx, fitter{r.Upright(), opts, notes{notifier, path}}}, path); err != nil {
			return nil, errors.Join(named(path, err), p.Close())
		}
	}
	if last := p.inputs[len(paths)-1]; last.still != nil && (len(paths) == 1 || opts.KeepLast && !opts.Loop) {
		last.frames = Endless
	}
	return p, nil
}

func (p *Playlist) add(in inspector, path string) error {
	found, err := in.inspect(path)
	if err != nil {
		return err
	}
	p.inputs = append(p.inputs, found)
	if found.still == nil {
		if found.piped && p.loop {
			return errors.New("video from a pipe cannot be looped; save it to a file first")
		}
		return nil
	}
	lasts := cmp.Or(max(in.opts.Hold, found.onePlay, 0), time.Second)
	found.frames, found.exact = in.raster.Frames(lasts), true
	p.lastHold = found.frames
	if len(p.inputs) > keptStills && !found.piped {
		// An empty frame goes on marking the input as a still.
		found.still = new(Frame)
		found.open = func() (clip, error) { return in.reopenStill(path) }
	}
	return nil
}

func (in inspector) reopenStill(path string) (clip, error) {
	again, err := in.inspect(path)
	if err == nil && again.still == nil {
		err = errors.New("it is no longer a still; leave the inputs alone while they play")
	}
	if err != nil {
		return nil, err
	}
	return again.open()
}

func nameOf(path string) string {
	if path == "-" {
		return "standard input"
	}
	return path
}

func named(path string, err error) error { return fmt.Errorf("%s: %w", nameOf(path), err) }

// Hold returns the frames that the last still or animation would last if it did not stay
// for ever; 0 if there is none.
func (p *Playlist) Hold() int64 { return p.lastHold }

// Frames returns the length of the playlist, or [Endless]. Where exact is
// false, as for video from a pipe or through ffmpeg, the length is a guess, or
// 0 if there is none.
func (p *Playlist) Frames() (frames int64, exact bool) {
	if p.loop || p.inputs[len(p.inputs)-1].frames == Endless {
		return Endless, true
	}
	exact = true
	for _, in := range p.inputs {
		if in.frames == 0 {
			return 0, false
		}
		frames, exact = frames+in.frames, exact && in.exact
	}
	return frames, exact
}

// Field implements [Source].
func (p *Playlist) Field(n int64) (Picture, error) {
	if p.holds(n) {
		return p.shown.picture, nil
	}
	if n < p.start*p.fields {
		return nil, errors.New("a playlist cannot go back; open it again")
	}
	for p.at < len(p.inputs) {
		in := p.inputs[p.at]
		if !in.exact || n/p.fields-p.start < in.frames {
			picture, err := p.play(in, n-p.start*p.fields)
			if err == nil {
				p.shown = shown{picture: p.turner.turn(picture), field: n - p.start*p.fields}
				return p.shown.picture, nil
			}
			if !errors.Is(err, io.EOF) || p.playing == nil {
				return nil, named(in.name, err)
			}
			in.frames, in.exact = p.playing.frames(), true
		}
		if err := p.advance(n / p.fields); err != nil {
			return nil, named(in.name, err)
		}
	}
	return nil, io.EOF
}

// Aspect returns the width over the height of what Field last returned, before it
// was fitted to the raster; or 0 if nothing is playing.
func (p *Playlist) Aspect() float64 {
	if p.playing == nil {
		return 0
	}
	return p.playing.aspect()
}

// holds reports whether the last picture stays for a field. It stays for whole
// frames, which keeps the order of fields.
func (p *Playlist) holds(n int64) bool {
	s := &p.shown
	mayBeLate := n >= s.until && s.picture != nil && p.pipeTimeout != nil && p.inputs[p.at].piped
	if mayBeLate && !p.playing.await(n-p.start*p.fields, p.pipeTimeout) {
		s.held, s.until, p.start = true, n+p.fields, p.start+1
	}
	return n < s.until
}

func (p *Playlist) play(in *input, n int64) (picture Picture, err error) {
	if p.playing == nil {
		if p.playing, err = in.open(); err != nil {
			return nil, err
		}
	}
	return p.playing.field(n)
}

// advance moves to the next input. After one round of a loop every length is
// known, so that the whole rounds before the wanted frame can be skipped.
func (p *Playlist) advance(wanted int64) error {
	p.start += p.inputs[p.at].frames
	p.at++
	if p.at == len(p.inputs) && p.loop {
		var round int64
		for _, in := range p.inputs {
			round += in.frames
		}
		p.at, p.start = 0, wanted-wanted%round
	}
	return p.stop()
}

func (p *Playlist) stop() error {
	p.sound.stop()
	playing := p.playing
	p.shown = shown{}
	p.playing = nil
	if playing == nil {
		return nil
	}
	return playing.close()
}

// Close closes the inputs and stops any ffmpeg that is running.
func (p *Playlist) Close() error {
	err := p.stop()
	for _, in := range p.inputs {
		if in.release != nil {
			err = errors.Join(err, in.release())
			in.release = nil
		}
	}
	p.at = len(p.inputs)
	return err
}
