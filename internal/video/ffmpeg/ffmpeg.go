// Package ffmpeg runs the ffprobe and ffmpeg programs, for the pictures, video and
// sound that are not read natively.
//
// No stream that ffmpeg writes says when each frame is due, or lets frames differ in
// size, shape and field order. So frames and blocks of sound come raw through a pipe,
// and the showinfo and ashowinfo filters describe each one in the log beside it.
package ffmpeg

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"slices"
	"strconv"
	"time"
)

// Input is a file, or a stream if Path is empty.
type Input struct {
	Path   string
	Stream io.Reader
	// Urgent is set for a stream that is wanted with the least delay. Live is set if it
	// is known to come in real time, and Probe sets it if it comes slowly.
	Urgent, Live bool

	address string // of a source that a relay copies
}

// url keeps a name that has a colon or a leading dash from being taken for a
// protocol or an option.
func (in Input) url() string {
	if in.Path == "" {
		return cmp.Or(in.address, "pipe:0")
	}
	return "file:" + in.Path
}

// confinement keeps an input that is itself a playlist from reaching the network, or a pipe's from reaching files.
func (in Input) confinement() []string {
	switch {
	case in.Path != "":
		return []string{"-protocol_whitelist", "file,crypto"}
	case in.address == "":
		return []string{"-protocol_whitelist", "pipe"}
	}
	return nil
}

// ErrNotInstalled means that ffmpeg or ffprobe is not on the path.
var ErrNotInstalled = errors.New("is not installed")

// shortJob is the time allowed for probing a file or converting a still.
const shortJob = time.Minute

// process is one run of either program.
type process struct {
	*exec.Cmd
	input Input
	log   log
}

func find(program string) (string, error) {
	path, err := exec.LookPath(program)
	if err != nil {
		return "", fmt.Errorf("reading it needs %s, which %w; install the ffmpeg package, or give PNG, JPEG or Y4M",
			program, ErrNotInstalled)
	}
	return path, nil
}

// newProcess puts the input between the arguments before it and those after it.
func newProcess(ctx context.Context, program string, before []string, in Input, after ...string) (*process, error) {
	path, err := find(program)
	if err != nil {
		return nil, err
	}
	p := &process{input: in}
	common := []string{"-hide_banner", "-loglevel", "repeat+level+error", "-threads", "2"}
	args := slices.Concat(common, in.confinement(), before, []string{"-i", in.url()}, after)
	p.Cmd = exec.CommandContext(ctx, path, args...)
	p.Stdin, p.Stderr, p.log.url = in.Stream, &p.log, in.url()
	p.WaitDelay = 100 * time.Millisecond // a stream may stay open and silent
	detach(p.Cmd)
	return p, nil
}

// output runs a short job and returns what it writes.
func output(ctx context.Context, program string, in Input, args ...string) ([]byte, error) {
	ctx, cancel := context.WithTimeout(ctx, shortJob)
	defer cancel()
	p, err := newProcess(ctx, program, nil, in, args...)
	if err != nil {
		return nil, err
	}
	out, err := p.Output()
	if ctx.Err() != nil {
		return nil, fmt.Errorf("%s was stopped: %w", program, ctx.Err())
	}
	return out, p.failure(err)
}

func failed(exit error) bool { return exit != nil && !errors.Is(exit, exec.ErrWaitDelay) }

// failure explains how the process ended, or returns nil if it ended well.
func (p *process) failure(exit error) error {
	if !failed(exit) {
		return nil
	}
	return fmt.Errorf("ffmpeg cannot read it (%s); check that it is a whole picture or video",
		p.log.complaint(exit.Error()))
}

// Still returns the first picture of the input's video, or else its cover, as a PNG file.
func Still(ctx context.Context, in Input, info Info) ([]byte, error) {
	var args []string
	if info.Video == nil && info.Cover != nil {
		// Of a stream only the beginning is read, which leaves the whole for its sound.
		args, in.Stream = mapStream(info.Cover.index), bytes.NewReader(info.head)
	}
	args = append(args, "-nostdin", "-frames:v", "1", "-c:v", "png", "-compression_level", "0", "-f", "image2pipe", "-")
	png, err := output(ctx, "ffmpeg", in, args...)
	if err == nil && len(png) == 0 {
		err = errors.New("ffmpeg found no picture in it; export it again as PNG")
	}
	return png, err
}

func mapStream(index int) []string { return []string{"-map", "0:" + strconv.Itoa(index)} }
