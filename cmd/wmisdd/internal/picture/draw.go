package picture

import (
	"fmt"
	"image"
	"image/color"
	"io"
	"math"
	"math/big"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/palette"
	"gonum.org/v1/plot/palette/moreland"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/poly"
)

// A Format is a kind of image file.
type Format int

// The formats.
const (
	SVG Format = iota
	PNG
)

// FormatOf returns the format that a file's extension names.
func FormatOf(path string) (Format, bool) {
	i := slices.Index([]string{".svg", ".png"}, strings.ToLower(filepath.Ext(path)))
	return Format(i), i >= 0
}

const (
	width, height = 6 * vg.Inch, 4.25 * vg.Inch
	margin        = 0.12 * vg.Inch
	scaleWidth    = 1.1 * vg.Inch
	pixelsPerInch = 120
)

// render returns the file of what paint draws.
func (f Format) render(paint func(draw.Canvas)) (string, error) {
	var canvas interface {
		vg.CanvasSizer
		io.WriterTo
	}
	if f == PNG {
		canvas = vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(pixelsPerInch))}
	} else {
		canvas = vgsvg.New(width, height)
	}
	page := draw.New(canvas)
	page.SetColor(color.White)
	page.Fill(page.Path())
	paint(draw.Crop(page, margin, -margin, margin, -margin))
	var file strings.Builder
	_, err := canvas.WriteTo(&file)
	// Not every viewer has the font that the text was measured in.
	if f == SVG {
		return strings.ReplaceAll(file.String(), "font-family:Liberation Sans;", "font-family:Liberation Sans,Arial,sans-serif;"), err
	}
	return file.String(), err
}

// Labels are the words on a picture.
type Labels struct {
	Title  string
	Remark string // how the values were found
	X, Y   string
}

func (l Labels) newPlot() *plot.Plot {
	p := plot.New()
	sans := func(size vg.Length) font.Font { return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size} }
	p.Title.Text, p.Title.TextStyle.Font, p.Title.Padding = fit(l.Title)+"\n"+l.Remark, sans(11), 8
	p.X.Label.Text, p.Y.Label.Text = fit(l.X), fit(l.Y)
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font, axis.Tick.Label.Font, axis.Tick.Marker, axis.Padding = sans(11), sans(9), plot.TickerFunc(ticks), 0
	}
	return p
}

// fit makes a user's text safe, and short enough for one line.
func fit(text string) string {
	const most = 72
	if runes := []rune(algebra.Printable(text)); len(runes) > most {
		return string(runes[:most-3]) + "..."
	}
	return algebra.Printable(text)
}

// ticks marks the multiples of a round step. Unlike the library's own, they
// stay apart on a narrow range far from 0, and short on a tiny one.
func ticks(lo, hi float64) (marks []plot.Tick) {
	const most = 8
	step := roundStep(poly.FromBig(new(big.Rat).SetFloat64((hi - lo) / most))).Float64()
	digits := int(math.Log10(max(-lo, hi)/step)) + 3
	const shortLabel = 6
	if digits > shortLabel { // long labels need more room
		step = roundStep(poly.FromBig(new(big.Rat).SetFloat64((hi - lo) / 4))).Float64()
	}
	for i := range most + 1 {
		if at := (math.Ceil(lo/step-1e-9) + float64(i)) * step; at <= hi+step*1e-9 {
			marks = append(marks, plot.Tick{Value: min(max(at, lo), hi), Label: fmt.Sprintf("%.*g", max(digits, shortLabel), at)})
		}
	}
	return marks
}

// checkScale refuses values that floating point cannot lay out.
func checkScale(lo, hi float64) error {
	if span := hi - lo; !(span > 1e-290 && span < 1e290 && span > 1e-12*max(-lo, hi)) {
		return algebra.Errorf(algebra.ErrLimit, algebra.Pos{}, "cannot draw values from %g to %g", lo, hi)
	}
	return nil
}

// A Point is one on a curve.
type Point = plotter.XY

// Curve draws a density of one real through some points, from left to right.
func (f Format) Curve(l Labels, points []Point) (string, error) {
	left, right, bottom, top := plotter.XYRange(plotter.XYs(points))
	bottom, top = 1.05*min(bottom, 0), 1.05*max(top, 0)
	for _, ends := range [][2]float64{{left, right}, {bottom, top}} {
		if err := checkScale(ends[0], ends[1]); err != nil {
			return "", err
		}
	}
	area, err := plotter.NewPolygon(plotter.XYs(slices.Concat([]Point{{X: left}}, points, []Point{{X: right}})))
	if err != nil {
		return "", err
	}
	line, err := plotter.NewLine(plotter.XYs(points))
	if err != nil {
		return "", err
	}
	area.Color, area.LineStyle.Color = color.NRGBA{0x3b, 0x75, 0xaf, 0x40}, color.Transparent
	line.Color, line.Width = color.NRGBA{0x1f, 0x4e, 0x8c, 0xff}, 1.5
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = color.Gray{0xe4}, color.Gray{0xe4}
	p := l.newPlot()
	p.Add(grid, area, line)
	p.Y.Min, p.Y.Max = bottom, top
	return f.render(p.Draw)
}

// Map draws a density of two reals, with a colour scale. Row 0 is at the bottom.
func (f Format) Map(l Labels, x, y Window, rows [][]float64) (string, error) {
	colours, clipped, err := scaleFor(slices.Concat(rows...))
	if err != nil {
		return "", err
	}
	left, right := x.floats()
	bottom, top := y.floats()
	for _, ends := range [][2]float64{{left, right}, {bottom, top}} {
		if err := checkScale(ends[0], ends[1]); err != nil {
			return "", err
		}
	}
	cells := image.NewNRGBA(image.Rect(0, 0, len(rows[0]), len(rows)))
	for j, row := range rows {
		for i, value := range row {
			c, err := colours.At(min(max(value, colours.Min()), colours.Max()))
			if err != nil {
				return "", err
			}
			if value == 0 {
				c = color.White
			}
			cells.Set(i, len(rows)-1-j, c)
		}
	}
	p := l.newPlot()
	p.Add(plotter.NewImage(cells, left, bottom, right, top))

	legend := Labels{Y: "density"}
	if clipped {
		legend.Y = "density (peaks are cut off)"
	}
	scale := legend.newPlot()
	scale.Title.Text = ""
	scale.Add(&plotter.ColorBar{ColorMap: colours, Vertical: true, Colors: 256})
	scale.HideX()
	return f.render(func(page draw.Canvas) {
		main := draw.Crop(page, 0, -scaleWidth, 0, 0)
		p.Draw(main)
		data := p.DataCanvas(main)
		page.Min, page.Max.Y = vg.Point{X: main.Max.X + margin, Y: data.Min.Y}, data.Max.Y
		scale.Draw(page)
	})
}

// scaleFor returns colours for the values: from light to dark, or from blue to red
// if some are negative. It reports whether it leaves a few far greater ones out,
// which near a pole would turn all the others pale.
func scaleFor(values []float64) (colours palette.ColorMap, clipped bool, err error) {
	const share, farGreater, rounding = 200, 4, 1e-6
	lowest := slices.Min(values)
	var sizes []float64
	for _, v := range values {
		if v != 0 {
			sizes = append(sizes, math.Abs(v))
		}
	}
	if len(sizes) == 0 {
		return nil, false, algebra.Errorf(algebra.ErrLimit, algebra.Pos{}, "the density is 0 at every point of the picture: its support is too thin to draw")
	}
	slices.Sort(sizes)
	top, usual := sizes[len(sizes)-1], sizes[len(sizes)-1-len(sizes)/share]
	if clipped = top > farGreater*usual; clipped {
		top = usual
	}
	if err := checkScale(0, top); err != nil {
		return nil, false, err
	}
	if lowest < -rounding*top {
		colours = moreland.SmoothBlueRed()
		colours.SetMax(top)
		colours.SetMin(-top)
		return colours, clipped, nil
	}
	colours, err = moreland.NewLuminance([]color.Color{
		color.NRGBA{0x10, 0x20, 0x58, 0xff}, color.NRGBA{0x22, 0x66, 0xa8, 0xff},
		color.NRGBA{0x55, 0xb8, 0xbc, 0xff}, color.NRGBA{0xf6, 0xf4, 0xc0, 0xff},
	})
	if err != nil {
		return nil, false, err
	}
	colours.SetMax(top)
	return reversed{colours}, clipped, nil
}

// reversed turns a colour map from 0 round. The library's own reversal can
// round a value to just outside the range.
type reversed struct{ palette.ColorMap }

func (r reversed) At(v float64) (color.Color, error) {
	return r.ColorMap.At(min(max(r.Max()-v, 0), r.Max()))
}
