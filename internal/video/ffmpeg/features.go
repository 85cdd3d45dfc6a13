package ffmpeg

import (
	"context"
	"fmt"
	"os/exec"
	"regexp"
	"strings"
	"sync"
)

// features are the things that only some versions or builds of ffmpeg have.
type features struct {
	fpsMode      bool // -fps_mode, which replaced -vsync in 5.1
	autoscale    bool // -autoscale, from 4.4; without it every frame takes the size of the first
	frameColours bool // showinfo gives each frame's matrix, from 4.1
	noChecksums  bool // showinfo can leave them out, from 4.2
	chromaSiting bool // scale moves chroma to the siting that it is asked for, from 7.1
	fixesShape   bool // every frame is given the shape that probing found, from 7.0
	mergePMT     bool // a transport stream's streams can be followed from one PID to another
	toneMapping  bool // the build has libzimg
}

// knownFeatures holds a func() (features, error) for each path of ffmpeg.
var knownFeatures sync.Map

// installed asks ffmpeg what it can do. The answer is in its help, and not in its
// version, which a build from git does not have.
func installed() (features, error) {
	path, err := find("ffmpeg")
	if err != nil {
		return features{}, err
	}
	ask, _ := knownFeatures.LoadOrStore(path, sync.OnceValues(func() (features, error) {
		ctx, cancel := context.WithTimeout(context.Background(), shortJob)
		defer cancel()
		help, err := exec.CommandContext(ctx, path, "-hide_banner", "-h", "full").Output()
		if err != nil {
			return features{}, fmt.Errorf("ffmpeg does not run (%w); install it again", err)
		}
		has := featuresIn(help)
		has.frameColours = has.noChecksums || logsColours(ctx, path)
		return has, nil
	}))
	return ask.(func() (features, error))()
}

// logsColours tries showinfo on one frame, since no option shows what it logs.
func logsColours(ctx context.Context, path string) bool {
	args := strings.Fields("-nostdin -f lavfi -i color=s=16x16:d=0.04 -vf showinfo -f null -")
	log, err := exec.CommandContext(ctx, path, args...).CombinedOutput()
	return err == nil && curveText.Match(log)
}

func featuresIn(help []byte) features {
	has := func(pattern string) bool { return regexp.MustCompile(pattern).Match(help) }
	return features{
		fpsMode:      has(`\n-fps_mode`),
		autoscale:    has(`\n-autoscale`),
		noChecksums:  has(`\nshowinfo AVOptions:\s+checksum`),
		chromaSiting: has(` in_chroma_loc `),
		fixesShape:   has(`\n-aspect\[:<stream_spec>\]`),
		mergePMT:     has(`-merge_pmt_versions`),
		toneMapping:  has(`\nzscale AVOptions`) && has(`\ntonemap AVOptions`),
	}
}
