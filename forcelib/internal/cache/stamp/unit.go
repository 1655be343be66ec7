package stamp

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/scanner"
	"go/token"
	"io/fs"
	"path"
	"strings"
)

// A unit is a top-level declaration, an import or a file of assembly.
type unit struct {
	code     string
	declares []string // for a method, its receiver's type; "_" if the unit always counts
	mentions map[string]bool
	variable bool
	imports  string // the path, if it is an import
}

// load reads a package, without its tests.
func load(files fs.FS, pkg string) ([]unit, error) {
	var units []unit
	dir := path.Join(".", strings.TrimPrefix(pkg, Root))
	entries, _ := fs.ReadDir(files, dir) // A missing folder gives no units.
	for _, entry := range entries {
		name := path.Join(dir, entry.Name())
		split := map[string]func(name, src string) ([]unit, error){".go": splitGo, ".s": splitAssembly}[path.Ext(name)]
		if split == nil || strings.HasSuffix(name, "_test.go") {
			continue
		}
		src, err := fs.ReadFile(files, name)
		if err != nil {
			return nil, err
		}
		more, err := split(name, string(src))
		if err != nil {
			return nil, err
		}
		units = append(units, more...)
	}
	if len(units) == 0 {
		return nil, fmt.Errorf("the source of %s is not embedded", pkg)
	}
	return units, nil
}

// heading is a file's name and directives, which say where and how it is built.
func heading(name, src string) string {
	for line := range strings.Lines(src) {
		if strings.HasPrefix(line, "//go:") {
			name += line
		}
	}
	return name + "\n"
}

func splitAssembly(name, src string) ([]unit, error) {
	var code strings.Builder
	for line := range strings.Lines(src) {
		line, _, _ = strings.Cut(line, "//")
		if line = strings.TrimSpace(line); line != "" {
			code.WriteString(line + "\n")
		}
	}
	return []unit{{code: heading(name, src) + code.String(), declares: []string{"_"}}}, nil
}

func splitGo(name, src string) ([]unit, error) {
	file, err := parser.ParseFile(token.NewFileSet(), name, src, parser.SkipObjectResolution)
	if err != nil {
		return nil, err
	}
	var units []unit
	head := heading(name, src)
	newUnit := func(node ast.Node) unit {
		return scan(head, src[node.Pos()-file.FileStart:node.End()-file.FileStart])
	}
	for _, spec := range file.Imports {
		u := newUnit(spec)
		u.imports = strings.Trim(spec.Path.Value, "\"`")
		if u.declares = strings.Split(u.imports, "/"); spec.Name != nil { // Its name need not be last: math/rand/v2.
			u.declares = []string{spec.Name.Name}
		}
		units = append(units, u)
	}
	for _, decl := range file.Decls {
		u := newUnit(decl)
		switch decl := decl.(type) {
		case *ast.FuncDecl:
			u.declares = []string{owner(decl)}
		case *ast.GenDecl:
			u.variable = decl.Tok == token.VAR
			for _, spec := range decl.Specs {
				switch spec := spec.(type) {
				case *ast.TypeSpec:
					u.declares = append(u.declares, spec.Name.Name)
					if spec.Assign.IsValid() { // Methods can be declared on an alias.
						u.declares = append(u.declares, "_")
					}
				case *ast.ValueSpec:
					for _, name := range spec.Names {
						u.declares = append(u.declares, name.Name)
					}
				}
			}
		}
		if len(u.declares) > 0 {
			units = append(units, u)
		}
	}
	return units, nil
}

// owner is the name of a function, or of a method's type.
func owner(f *ast.FuncDecl) string {
	if f.Recv != nil {
		for node := range ast.Preorder(f.Recv.List[0].Type) {
			if name, ok := node.(*ast.Ident); ok {
				return name.Name
			}
		}
	}
	return f.Name.Name
}

// scan makes a unit of the tokens in src.
func scan(head, src string) unit {
	var s scanner.Scanner
	s.Init(token.NewFileSet().AddFile("", -1, len(src)), []byte(src), nil, 0)
	code, mentions := []byte(head), map[string]bool{}
	for {
		_, kind, text := s.Scan()
		if kind == token.EOF {
			return unit{code: string(code), mentions: mentions}
		}
		if kind == token.IDENT {
			mentions[text] = true
		}
		if !kind.IsLiteral() {
			text = kind.String()
		}
		code = append(append(code, text...), ' ')
	}
}
