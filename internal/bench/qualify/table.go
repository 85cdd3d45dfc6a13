package qualify

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
)

// Table returns the report as rows of text, with tabs between the columns.
func (r *Report) Table() []string {
	rows := []string{fmt.Sprintf("%s: %v", plain(r.Decoder), r.Settings)}
	if len(r.Clean()) > 0 {
		rows = append(rows, "", "CASE\tLUMA PSNR\tCHROMA PSNR\tSSIM\tHUE\tSATURATION\tBANDWIDTH\tVERDICT")
	}
	for _, c := range r.Clean() {
		rows = append(rows, fmt.Sprintf("%s\t%s\t%s", c.Name, strings.Join(c.Cells(), "\t"), c.Verdict()))
	}
	if notes := r.Allowances(); len(notes) > 0 {
		rows = append(append(rows, ""), notes...)
	}
	if len(r.Impairments) > 0 {
		rows = append(rows, "", "IMPAIRMENT\tSURVIVES\tFAILS AT\tBECAUSE")
	}
	for _, t := range r.Impairments {
		cells := []string{t.Name, cmp.Or(t.Survives, "-"), cmp.Or(t.FailsAt, "-"), strings.Join(t.Faults, "; ")}
		rows = append(rows, strings.Join(cells, "\t"))
	}
	rows = append(rows, r.machineRows()...)
	for _, c := range r.Clean() {
		if c.Score == nil && c.Messages != "" {
			indented := "  " + strings.NewReplacer("\n", "\n  ", "\t", " ").Replace(c.Messages)
			rows = append(rows, "", fmt.Sprintf("In %s the decoder said:", c.Name), indented)
			break
		}
	}
	if r.compared && !r.Pass {
		rows = append(rows, "", "CASE\tFALL AGAINST THE BASELINE")
	}
	for _, c := range r.Cases {
		for _, fall := range c.Falls {
			rows = append(rows, c.Title()+"\t"+fall)
		}
	}
	return rows
}

func (r *Report) machineRows() (rows []string) {
	if len(r.Machines) > 0 {
		rows = []string{"", "MACHINE\tSIGNAL\tWORKS\tBECAUSE"}
	}
	for _, m := range r.Machines {
		works := map[bool]string{true: "yes", false: "NO"}[m.Works]
		rows = append(rows, strings.Join([]string{m.Name, m.Signal, works, strings.Join(m.Faults, "; ")}, "\t"))
	}
	return rows
}

// Allowances returns a sentence on each thing in the clean cases that a viewer would see, but the scores leave out.
func (r *Report) Allowances() (notes []string) {
	var slants, shifts []float64
	var early []string
	for _, c := range r.Clean() {
		if c.Score == nil {
			continue
		}
		slants, shifts = append(slants, math.Abs(c.Score.Slant)), append(shifts, math.Abs(c.Score.FieldShiftX))
		if c.Score.Middle {
			early = append(early, c.Name)
		}
	}
	note := func(format string, pixels []float64) {
		const visible = 0.25
		slices.Sort(pixels)
		if len(pixels) > 0 && pixels[len(pixels)/2] >= visible {
			notes = append(notes, fmt.Sprintf(format, pixels[len(pixels)/2]))
		}
	}
	note("The pictures slant by %.1f pixels, which is undone for the scores.", slants)
	note("The fields are %.1f pixels apart, which is undone for the scores.", shifts)
	if early != nil {
		cases := strings.Join(early, ", ")
		notes = append(notes, "The last pictures are worse, so the middle ones are scored in "+cases+".")
	}
	return notes
}

// Title returns the impairment of a dose, or the name of a machine or a clean case.
func (c Case) Title() string { return cmp.Or(c.Impairment, c.Machine, c.Name) }

// Cells returns each metric as text.
func (c Result) Cells() (cells []string) {
	for _, m := range metrics {
		cells = append(cells, m.text(c.Score))
	}
	return cells
}

// Verdict returns pass, or the faults.
func (c Result) Verdict() string {
	if c.Pass {
		return "pass"
	}
	return "FAIL: " + strings.Join(c.Faults, "; ")
}
