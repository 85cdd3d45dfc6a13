package picture

import (
	"math"
	"time"

	"github.com/cvbsgen/cvbsgen/internal/video/ffmpeg"
	"github.com/cvbsgen/cvbsgen/standard"
)

// SoundRate is the sample rate of [Playlist.Sound], in hertz.
const SoundRate = 48000

// soundTrack is the sound of the video that is playing.
type soundTrack struct {
	*ffmpeg.Sound
	next    int64
	started bool
}

// Sound fills dst with the sound of the input that Field last showed, in one channel,
// from a time after the start of that field. Calls move forward with the fields.
// Only what ffmpeg reads has sound, and only with Options.Sound.
func (p *Playlist) Sound(dst []float32, from standard.Seconds) (err error) {
	// Within this, a step back into time would be heard, and the error would not.
	const leeway = SoundRate / 500
	if p.playing == nil || p.inputs[p.at].openSound == nil || p.shown.held {
		clear(dst)
		return nil
	}
	in, track := p.inputs[p.at], &p.sound
	if track.Sound == nil {
		if track.Sound, err = in.openSound(); err != nil {
			return named(in.name, err)
		}
	}
	first := int64(math.Round(float64(standard.Seconds(p.shown.field)*p.fieldPeriod+from+p.playing.lead()) * SoundRate))
	if track.started && max(first-track.next, track.next-first) <= leeway {
		first = track.next
	}
	if in.piped && p.pipeTimeout != nil && track.started {
		track.SetDeadline(time.Now().Add(max(p.pipeTimeout(), time.Millisecond)))
	}
	track.next, track.started = first+int64(len(dst)), true
	if err := track.ReadAt(dst, first); err != nil {
		return named(in.name, err)
	}
	return nil
}

func (t *soundTrack) stop() {
	if t.Sound != nil {
		_ = t.Close() // it never fails
	}
	*t = soundTrack{}
}
