package models

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"sandwich/inference"
	"sandwich/internal/numeric/linalg"
	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
	"sandwich/models/internal/design"
	"sandwich/models/internal/group"
	"sandwich/models/internal/latent"
	"sandwich/models/internal/prior"
)

// The JZS prior's scales r, which are BayesFactor's defaults.
const (
	jzsCategory = 0.5
	jzsNumbers  = math.Sqrt2 / 4
	jzsGroup    = 1
)

const (
	// With fewer rows than this for each column, the coefficients' width hangs on the family's spread, as in a funnel.
	leastRowsPerColumn = 4
	// From so many cells on, a Gaussian's coefficients are quicker to integrate out than to draw.
	integratedCells = 200_000
)

// hasLevels reports whether the model takes the two-level sandwich. It must if the prior has parameters of its own.
func (d *Data) hasLevels() bool {
	coded, rows := d.Design.coded, len(d.Rows)
	if len(coded.Groups)+len(coded.Smooths) > 0 || d.Spec.Prior == prior.JZS {
		return true
	}
	if d.model == linear || d.Info.Outcome != Continuous || d.Spec.EveryCoefficient {
		return false
	}
	_, normal := d.likelihood.Normal()
	if !normal {
		// Only where the columns can give every row does the funnel have no end.
		return rows <= coded.Columns()
	}
	return rows < leastRowsPerColumn*coded.Columns() || rows*coded.Columns() >= integratedCells
}

// levels is a regression with spreads. Every q is over θ.
type levels struct {
	*group.Model
	data *Data
	// columns has the design's column for each of the model's dense ones. The smooths' follow.
	columns []int
	// blocks are the smooths or, under the JZS prior, the terms.
	blocks []group.Covariance
	terms  []groupTerm
}

// groupTerm is those of a group's columns that have one covariance.
type groupTerm struct {
	group.Term
	// group is its number in the design, and columns are places among its own.
	group   int
	columns []int
}

// planLevels lays out the covariances, without coding any column.
func (d *Data) planLevels() (*levels, error) {
	if d.likelihood.Width > 1 {
		return nil, fault.Setting("formula", "The %s model takes no group terms or smooths. If the classes have an order, choose ordinal. Otherwise set one class against the rest, with logit.", d.Info.Name)
	}
	coded, l, scale := d.Design.coded, &levels{data: d}, d.likelihood.Unit
	if d.Spec.Prior == prior.JZS {
		l.planJZS()
		scale = jzsGroup
	} else {
		l.columns = span(0, coded.Columns())
	}
	for _, smooth := range coded.Smooths {
		l.blocks = append(l.blocks, group.Covariance{Size: smooth.Width, Scale: scale})
	}
	for k, g := range coded.Groups {
		if _, normal := d.likelihood.Normal(); normal && g.Intercept && len(g.Levels) == len(d.Rows) && d.likelihood.Weights == nil {
			return nil, fault.Setting("formula", "Each row has a value of %s to itself, so the groups' effects cannot be told from the noise. Leave that term out, or group by a column whose values repeat.", words.Quoted(g.Name))
		}
		level := g.Index(d.Rows)
		for _, term := range splitGroup(g) {
			term.group, term.Size, term.Scale, term.Level, term.Levels = k, len(term.columns), scale, level, len(g.Levels)
			l.terms = append(l.terms, term)
		}
	}
	return l, nil
}

func span(first, count int) []int {
	indices := make([]int, count)
	for k := range indices {
		indices[k] = first + k
	}
	return indices
}

// splitGroup parts a group's columns into those that are independent of each other. A category with
// several columns always stands alone, with one sd, so that none of its levels is special.
func splitGroup(g *design.Group) (terms []groupTerm) {
	skip := g.Columns() - g.Width
	joint := span(0, skip)
	for _, term := range g.Terms {
		if columns := span(skip+term.First, term.Width); g.Independent || term.Width > 1 {
			terms = append(terms, groupTerm{columns: columns})
		} else {
			joint = append(joint, columns...)
		}
	}
	if len(joint) > 0 {
		terms = slices.Insert(terms, 0, groupTerm{columns: joint})
		terms[0].Correlated = len(joint) > 1
	}
	return terms
}

// pickColumns copies some of a matrix's columns to the first of another.
func pickColumns(dst, from inference.Matrix, columns []int) inference.Matrix {
	for i := range from.Rows {
		for j, column := range columns {
			dst.Data[i*dst.Stride+j] = from.Data[i*from.Stride+column]
		}
	}
	return dst
}

// planJZS gives each term of categories a g, and one more, the last, to all the terms with a number in them.
func (l *levels) planJZS() {
	coded, multiplier := l.data.Design.coded, l.data.priorChoice().Multiplier()
	l.columns = span(0, coded.Columns()-coded.Width)
	skip := len(l.columns)
	var numbers []int
	for _, term := range coded.Terms {
		if slices.ContainsFunc(term.Variables, func(v *design.Variable) bool { return v.Levels == nil }) {
			numbers = append(numbers, span(skip+term.First, term.Width)...)
			continue
		}
		// The design has √2 times the contrasts that this prior is defined on.
		scale := multiplier * jzsCategory / math.Pow(math.Sqrt2, float64(len(term.Variables)))
		l.columns = append(l.columns, span(skip+term.First, term.Width)...)
		l.blocks = append(l.blocks, group.Covariance{Size: term.Width, Scale: scale})
	}
	if len(numbers) > 0 {
		l.columns = append(l.columns, numbers...)
		l.blocks = append(l.blocks, group.Covariance{Size: len(numbers), Scale: multiplier * jzsNumbers, Zellner: true})
	}
}

func (l *levels) denseColumns() int {
	count := len(l.columns)
	for _, smooth := range l.data.Design.coded.Smooths {
		count += smooth.Width
	}
	return count
}

// dense codes rows of the table as the model's dense columns.
func (l *levels) dense(rows []int) inference.Matrix {
	coded := l.data.Design.coded
	x := pickColumns(linalg.New(len(rows), l.denseColumns()), coded.Matrix(rows), l.columns)
	first := len(l.columns)
	for _, smooth := range coded.Smooths {
		basis := smooth.Matrix(rows)
		for i := range rows {
			copy(linalg.Row(x, i)[first:], linalg.Row(basis, i))
		}
		first += smooth.Width
	}
	return x
}

func (l *levels) groupTerms() (terms []group.Term) {
	for _, term := range l.terms {
		terms = append(terms, term.Term)
	}
	return terms
}

var _ latent.Regression = (*levels)(nil)

func (d *Data) twoLevelSize() (Size, error) {
	l, err := d.planLevels()
	if err != nil {
		return Size{}, err
	}
	return group.SizeOf(d.likelihood, l.denseColumns(), l.blocks, l.groupTerms())
}

func (d *Data) twoLevelJoint() (Joint, error) {
	l, err := d.planLevels()
	if err != nil {
		return nil, err
	}
	coded := d.Design.coded
	problem := group.Problem{Likelihood: d.likelihood, X: l.dense(d.Rows), Blocks: l.blocks, Terms: l.groupTerms(), JZS: d.Spec.Prior == prior.JZS}
	for k, term := range l.terms {
		problem.Terms[k].Columns = pickColumns(linalg.New(len(d.Rows), term.Size), coded.Groups[term.group].Matrix(d.Rows), term.columns)
	}
	if problem.JZS {
		problem.Fixed = prior.Gaussian{Mean: []float64{d.likelihood.Centre}, SD: []float64{math.Inf(1)}}
	} else {
		problem.Fixed = d.priorChoice().Coefficients(d.likelihood, coded.Block)
	}
	if l.Model, err = group.New(problem); err != nil {
		return nil, err
	}
	return l, nil
}

// inDesignOrder picks the design's own coefficients from values for all the dense columns.
func (l *levels) inDesignOrder(dense []float64) []float64 {
	ordered := make([]float64, len(l.columns))
	for j, column := range l.columns {
		ordered[column] = dense[j]
	}
	return ordered
}

func (l *levels) Summary(q *inference.Gaussian) (mean, sd []float64) {
	mean, covariance := l.Moments(q)
	sd = make([]float64, len(mean))
	for j := range sd {
		sd[j] = math.Sqrt(covariance.Data[j*covariance.Stride+j])
	}
	return l.inDesignOrder(mean), l.inDesignOrder(sd)
}

// mergeColumns copies a part to its columns of a matrix that has so many, and may not exist yet. A part that is the whole is not copied.
func mergeColumns(whole, part inference.Matrix, columns []int, width int) inference.Matrix {
	if part.Cols == width {
		return part
	}
	if whole.Rows == 0 {
		whole = linalg.New(part.Rows, width)
	}
	for i := range part.Rows {
		for j, column := range columns {
			whole.Data[i*width+column] = part.Data[i*part.Stride+j]
		}
	}
	return whole
}

// Unpack reads a column of a Sample.
func (l *levels) Unpack(z []float64, _ *rand.Rand) latent.Draw {
	read, coded := l.Read(z), l.data.Design.coded
	draw := latent.Draw{Coefficients: l.inDesignOrder(read.Coefficients), Params: read.Params}
	for k := range coded.Smooths {
		draw.Smooths = append(draw.Smooths, latent.SmoothDraw{Coefficients: read.Effects(k).Data, SD: read.Root(k).Data[0]})
	}
	for _, g := range coded.Groups {
		draw.Groups = append(draw.Groups, latent.GroupDraw{Covariance: linalg.New(g.Columns(), g.Columns())})
	}
	for t, term := range l.terms {
		k, into := len(l.blocks)+t, &draw.Groups[term.group]
		into.Effects = mergeColumns(into.Effects, read.Effects(k), term.columns, into.Covariance.Cols)
		root := read.Root(k)
		for i, column := range term.columns {
			row := linalg.Row(into.Covariance, column)
			row[column] = root.Data[0] * root.Data[0]
			for j := 0; term.Correlated && j < term.Size; j++ {
				row[term.columns[j]] = floats.Dot(linalg.Row(root, i), linalg.Row(root, j))
			}
		}
	}
	return draw
}
