//! What the rows and columns of a table are taken for, and what is said of that.

use crate::outcome::{check_edges, run};

#[track_caller]
fn check(content: &str, flags: &[&str], edges: &[&str], warning: &str) {
    check_edges("g.v2.txt", content, flags, edges, warning);
}

#[test]
fn names_that_belong_together_get_the_roles() {
    check("source,src,dst,rel\nw,a,b,r\n", &[], &["a b r"], "`source` as a property");
    check("subject,predicate,object,from,to,label\na,r,b,1990,1995,x\n", &[], &["a b r"], "`from` as a property");
    check("source,target,label,type\na,b,r,x\n", &[], &["a b r"], "`type` as a property");
    check("Source,Target,Type,Label\na,b,Directed,r\n", &[], &["a b r"], "");
    check("Source,Target,Type,Label\na,b,Undirected,r\n", &[], &["a b r"], "-[:T]-");
    check(":START_ID,:END_ID,:TYPE,source,label\na,b,r,w,x\n", &[], &["a b r"], "");
    check("source,target,verb\na,b,r\n", &[], &["a b r"], "`verb` is read as the label");
    check("\tsource\ttarget\tlabel\n0\ta\tb\tr\n", &[], &["a b r"], "");
}

#[test]
fn the_other_rows_tell_a_header_from_an_edge() {
    check("s o p\no x p\n", &[], &["o x p", "s o p"], "read as an edge");
    check("a b edge\nu v edge\nb u edge\n", &[], &["a b edge", "b u edge", "u v edge"], "");
    check("start end next\nend x next\n", &[], &["end x next", "start end next"], "read as an edge");
    check("u v label\n1 2 a\n", &[], &["1 2 a"], "");
    check("source,target,label\nsource,x,r\n", &[], &["source x r"], "read as a header");
    check("drug,relation,disease\nx,r,y\ny,r,z\n", &[], &["x y r", "y z r"], "from `drug` to `disease`");
    check("kind,drug,disease\nr,x,y\nr,y,z\n", &[], &["x y r", "y z r"], "from `drug` to `disease`");
    check("parent,child\nx,y\n", &["--label", "r"], &["x y r"], "from `parent` to `child`");
    check("von,nach,art\nx,y,r\ny,z,r\n", &[], &["von nach art", "x y r", "y z r"], "shares no name");
    check("cat,beast,kind\nx,y,r\ny,cat,r\n", &[], &["cat beast kind", "x y r", "y cat r"], "");
}

#[test]
fn edges_with_no_label_get_the_name_of_the_file() {
    check("% sym unweighted\n1 2\n", &[], &["1 2 g"], "--label");
    check("1 2\n2 3 a\n3 4\n", &["--label", "r"], &["1 2 r", "2 3 a", "3 4 r"], "");
    check("source,target,weight\n1,2,0.5\n", &["--label", "r"], &["1 2 r"], "");
    check("1 2 0.5\n", &["--columns", "tail,head,weight"], &["1 2 g"], "--label");
    check("1 2 0.5\n", &[], &["1 2 0.5"], "--columns tail,head,weight");
}

#[test]
fn a_separator_inside_names_does_not_part_them() {
    check("f|x\tg|y\n", &["--label", "r"], &[r#""f|x" "g|y" r"#], "");
    check("f(a,b)\tg(c,d)\n", &["--label", "r"], &[r#""f(a,b)" "g(c,d)" r"#], "");
    check(
        "New York,El Paso\nEl Paso,San Luis Obispo\n",
        &["--label", "r"],
        &[r#""El Paso" "San Luis Obispo" r"#, r#""New York" "El Paso" r"#],
        "",
    );
    check("0 1\ta\n", &[], &["0 1 a"], "--separator tab");
    check("0,\t1,\ta\n", &[], &["0 1 a"], "");
}

#[test]
fn single_quotes_count_where_they_enclose_names() {
    check("'a b','it''s','r'\n'it''s','c','r'\n", &[], &[r#""a b" it's r"#, "it's c r"], "");
    check("a 'b c' r\nd a r\n", &[], &[r#"a "b c" r"#, "d a r"], "");
    check("'s-Hertogenbosch,a,r\na,b',r\nb',a,r\n", &[], &["'s-Hertogenbosch a r", "a b' r", "b' a r"], "");
}

#[test]
fn no_row_is_dropped_in_silence() {
    let table = "from,to,type\n# a, b, c\n#note\n#x,y,r\n//z,y,r\n";
    check(table, &[], &[r##""#x" y r"##, r#""//z" y r"#], "line 4");
    check(table, &["--comments", "#/"], &[], "");
    check("#note\n1 2 r\n#3 1 r\n", &[], &["1 2 r"], "line 3");
    check("1 2 r\n#3 1 r\n", &["--comments", "none"], &[r##""#3" 1 r"##, "1 2 r"], "");
    check("c x y\n1 2 r\n;\n", &["--comments", "c;"], &["1 2 r"], "");
    check("from,to,type,w\na,b,r,\nb,c,r\n", &[], &["a b r", "b c r"], "line 3: 3 cells where 4");
}

#[test]
fn a_condition_of_another_kind_than_its_column_is_warned_of() {
    let files: &[(&str, &[u8])] =
        &[("g", b"from,to,type,day,zip,n\na,b,r,2021-03-04,69001,1\nb,c,r,2022-01-01,01000,2\n")];
    for (condition, warning) in [
        ("date('2020-01-01') < r.day", "`day:date`"),
        ("r.zip IN ['69001']", "`zip:string`"),
        ("r.zip < 5000", "such as `01000`"),
        ("r.n STARTS WITH '1'", "`n:string`"),
        ("r.day > '2020' AND r.zip = '01000' AND 0 < r.n < 2.5", ""),
    ] {
        run(files, &["reach", "g", "-e", &format!("-[r WHERE {condition}]->")]).warns(warning);
    }
    check("from;to;type;n\na;b;r;12.500\n", &[], &["a b r"], "line 2: `12.500` in the column `n`");
    check("from,to,type,n\na,b,r,12.500\n", &[], &["a b r"], "");
}

#[test]
fn a_table_of_other_vertices_is_warned_of() {
    let nodes = |table: &[u8]| run(&[("g", b"1 2 r\n"), ("n", table)], &["reach", "g", "-e", "r", "--nodes", "n"]);
    nodes(b"id,key\nx,1\n").warns("`key:ID`");
    nodes(b"id\nx\n").warns("such as `1`");
    nodes(b"id\nx\n2\n").warns("");
    nodes(b"id\n1\n").warns("");
}

#[test]
fn a_vertex_list_may_be_a_column_of_a_table() {
    let from = |list: &str| {
        run(&[("g", b"a b r\nb c r\nc a r\n"), ("f", list.as_bytes())], &["reach", "g", "-e", "r", "--from-file", "f"])
    };
    for list in ["note;Node\nc;a\n;b\n", "id,name\n1,a\n2,b\n", "a\tfirst one\nb\tsecond\n", "'a'\n'b'\n"] {
        assert_eq!(from(list).rows(), ["a\tb", "b\tc"], "{list}");
    }
    from("id,note\na,x\nd,y\n").fails(1, "f: line 3: the graph has no vertex `d`");
    from("a,d\n").fails(1, "no vertex");
}
