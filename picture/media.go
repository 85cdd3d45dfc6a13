package picture

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/cvbsgen/cvbsgen/internal/video/ffmpeg"
	"github.com/cvbsgen/cvbsgen/standard"
)

// highestSoundRate tells music from a recording of a signal.
const highestSoundRate = 1 * standard.Megahertz

// forFFmpeg prefers the file to its contents, so that ffmpeg can seek.
func (in *input) forFFmpeg(contents io.Reader) ffmpeg.Input {
	if in.piped {
		return ffmpeg.Input{Stream: contents}
	}
	return ffmpeg.Input{Path: in.name}
}

// inspectMedia hands an input to ffmpeg. began is as for newLiveClip, and so is live.
func (in inspector) inspectMedia(found *input, from ffmpeg.Input, began time.Time, live bool) (err error) {
	from.Urgent, from.Live = live || !began.IsZero(), live
	job := ffmpeg.Job{Input: from, Warn: in.notes.warn}
	if job.Info, err = ffmpeg.Probe(in.ctx, &job.Input); err != nil {
		return err
	}
	if job.Image {
		return in.convertStill(found, job.Input, job.Info)
	}
	if job.Track, err = job.Info.Track(in.opts.SoundTrack); err != nil {
		return err
	}
	switch {
	case job.Track == nil && job.Video.OneFrame:
		return in.stillFromOnlyFrame(found, job)
	case job.Track == nil && in.opts.SoundTrack != "":
		in.notes.warn("it has no sound track to choose, and is silent")
	case job.Video == nil:
		return in.inspectMusic(found, job)
	}
	job = in.offerSound(found, job)
	found.open = func(ctx context.Context) (clip, error) { return in.openVideo(ctx, job, began) }
	return nil
}

// offerSound notes the length of an input and lets its sound be opened. It returns the
// job for the picture.
func (in inspector) offerSound(found *input, job ffmpeg.Job) ffmpeg.Job {
	if job.Duration > 0 {
		found.frames = framesLasting(job.Duration, in.raster)
	}
	if in.opts.Sound && job.Track != nil {
		sound := job
		job.Input, sound.Input = job.Fork()
		found.openSound = func(ctx context.Context) (*ffmpeg.Sound, error) {
			return ffmpeg.DecodeSound(ctx, sound, SoundRate)
		}
	}
	return job
}

func (in inspector) openVideo(ctx context.Context, job ffmpeg.Job, began time.Time) (clip, error) {
	decoder, err := ffmpeg.Decode(ctx, job)
	if err != nil {
		return nil, err
	}
	return in.newLiveClip(decodedFrames{decoder, in.opts.Matrix}, began, job.Live)
}

func (in inspector) convertStill(found *input, from ffmpeg.Input, info ffmpeg.Info) error {
	png, err := ffmpeg.Still(in.ctx, from, info)
	if err == nil {
		found.still, err = in.decodeStill(png)
	}
	return err
}

// stillFromOnlyFrame makes a still of a video of one frame, which keeps its shape and its matrix.
func (in inspector) stillFromOnlyFrame(found *input, job ffmpeg.Job) error {
	in.opts.FieldOrder = Progressive
	video, err := in.openVideo(in.ctx, job, time.Time{})
	if err != nil {
		return err
	}
	shown, err := video.field(0)
	if err == nil {
		found.still = copyOf(shown, in.raster.Grid)
		found.still.aspect = video.aspect()
	}
	return errors.Join(err, video.close())
}

func (in inspector) inspectMusic(found *input, job ffmpeg.Job) error {
	if rate := job.Track.Rate(); rate > highestSoundRate {
		return fmt.Errorf("it is a signal at %v, %w; decode it to one first", rate, errNotMedia)
	}
	if !in.opts.Sound {
		in.notes.warn("it is music, but the signal carries none of its sound")
	}
	job = in.offerSound(found, job)
	found.open = func(ctx context.Context) (clip, error) {
		sound, err := ffmpeg.DecodeSound(ctx, job, SoundRate)
		if err != nil {
			return nil, err
		}
		return musicClip{stillClip{inspector{ctx, in.fitter}.cover(job)}, in.raster, sound}, nil
	}
	return nil
}

// cover returns the picture that goes with some music, or else black.
func (in inspector) cover(job ffmpeg.Job) *Frame {
	if job.Cover != nil {
		var cover input
		err := in.convertStill(&cover, job.Input, job.Info)
		if err == nil {
			return cover.still
		}
		in.notes.warn(fmt.Sprintf("its cover is not shown: %v", err))
	}
	return NewFrame(in.raster.Grid)
}
