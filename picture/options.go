package picture

import (
	"errors"
	"fmt"
	"io"
	"time"
)

// Options says how inputs are played. The zero Options suits most.
type Options struct {
	Fit    Fit
	Matrix Matrix
	// Overscan is the percentage of the screen that a tube hides at each side. Pictures are shrunk to lie within it.
	Overscan float64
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
	// Shuffle plays each round in another order, which follows from Seed.
	Shuffle bool
	Seed    uint64
	// Skip passes over an input that fails, at once or in mid-play, with a notice. [Playlist.Failures] counts them.
	Skip bool
	// Quick lets Open check the inputs only if there are a few. Skip does that unless there is only one.
	Quick bool
	// Card, if set, is shown while nothing can be played, and the inputs are tried again every two seconds.
	Card Source
	// Live says that the pictures are wanted in real time. The playlist then keeps close behind a live
	// source, leaving out frames if it must, and opens a live URL again if that is its only input.
	Live bool
	// Stdin is read for the path "-"; nil means os.Stdin.
	Stdin io.Reader
	// Sound makes the sound of videos available from [Playlist.Sound].
	Sound bool
	// SoundTrack chooses among a video's tracks: by number, counted from 1, or by
	// language, as an ISO 639 code or an English name. Empty is the default track.
	SoundTrack string
	// Notify, if set, is given each notice once. Any goroutine may call it, but only one at a time.
	Notify func(Notice)
	// Patience, if set, says how long video from a pipe, or an input that is still being opened, may keep
	// Field waiting. After that the last picture is held for a frame, and the rest comes that much later.
	Patience func() time.Duration
}

// Check reports options that are out of range, or do not go together.
func (o Options) Check() error {
	const mostOverscan = 20
	switch {
	case !(0 <= o.Overscan && o.Overscan <= mostOverscan):
		return fmt.Errorf("the overscan is %g %%; give 0 to %d, such as 5", o.Overscan, mostOverscan)
	case o.Overscan > 0 && o.Fit == Rows:
		return errors.New("overscan would take the rows off their lines; leave it out, or choose another fit")
	}
	return nil
}
