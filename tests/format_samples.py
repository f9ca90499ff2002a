"""Small files of each format, for the tests of reading and for fuzzing. A key starts with the name of its format."""

#: What each of `NETWORKS` holds.
PATH = [("ant", "bee", 0.5), ("bee", "cat", 0.25)]


def mitab_row(source, target, confidence, negative=False):
    cells = [f"db:{source}", f"db:{target}" if target else "-", *"----", 'psi-mi:"MI:0018"(two "hybrid)', *"-------"]
    return "\t".join([*cells, confidence, *"-" * 20, str(negative).lower()]) + "\n"


_MITAB = mitab_row("ant", "bee", "intact-miscore:0.5") + mitab_row("bee", "cat", "author score:7|intact-miscore:0.25")

NETWORKS = {
    "mitab": _MITAB,
    "mitab with a header": "#ID(s) interactor A\tID(s) interactor B" + "\tmore" * 34 + "\n" + _MITAB,
    "biogrid": (
        "#BioGRID Interaction ID\tEntrez Gene Interactor A\tEntrez Gene Interactor B\tOfficial Symbol Interactor A\t"
        "Official Symbol Interactor B\tExperimental System\tScore\n"
        "1\t11\t12\tant\tbee\tTwo-hybrid\t0.5\n2\t12\t13\tbee\tcat\tPull-down\t0.25\n"
    ),
    "hippie": "ant\t11\tbee\t12\t0.50\texperiments:in vivo;pmids:7\nbee\t12\tcat\t13\t0.25\t\n",
    "hippie from a spreadsheet": '"ant";"11";"bee";"12";"5E-1";"experiments:x;pmids:7"\nbee;12;cat;13;0,25;\n',
    "string": "protein1 protein2 fusion combined_score\nant bee 0 500\nbee cat 250 250\n",
    "pajek": '% made up\n*Vertices 3\n1 "ant"\n2 "bee" 0.1 0.2\n3 cat\n*Arcs\n*Edges\n1 2 0.5\n2 3 0.25 c Blue\n',
    "networkx": "ant bee {'colour': 'red, dark', 'weight': 0.5}\nbee cat {'weight': np.float64(0.25)}\n",
    "matrix": ",ant,bee,cat\nant,1,0.5,0\nbee,0.5,1,0.25\ncat,0,0.25,1\n",
    "matrix from R": '"ant" "bee" "cat"\n"ant" NA 0.5 0\n"bee" 0.5 NA 0.25\n"cat" 0 0.25 NA\n',
    "gml": (
        'Creator "me"\ngraph [\n node [ id 0 label "ant" ]\n node [ id 1 label "bee" ]\n node [ id 2 label "cat" ]\n'
        " edge [ source 0 target 1 weight 5e-1 ]\n edge [ source 1 target 2 weight 2.5e-1 ]\n]\n"
    ),
    "graphml": (
        '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
        '<key id="p" for="edge" attr.name="probability" attr.type="double"><default>0.5</default></key>\n'
        '<graph edgedefault="undirected"><node id="ant"/><node id="bee"/><node id="cat"/>\n'
        '<edge source="ant" target="bee"/><edge source="bee" target="cat"><data key="p">0.25</data></edge>\n'
        "</graph></graphml>\n"
    ),
}

#: Each holds the baskets {jam, tea}, {tea} and {bun, tea}.
BASKETS = {
    "baskets": "jam tea\ntea\nbun tea\n",
    "long": "basket,item\n1,jam\n1,tea\n2,tea\n3,bun\n3,tea\n",
    "onehot": "bun,jam,tea\n0,1,1\n0,0,1\n1,0,1\n",
    "onehot from NumPy": "bun jam tea\n0.00 1.00 1e+00\n0.00 0.00 1.00\n1.00 0.00 1.00\n",
    "onehot from R": '"","bun","jam","tea"\n"1",FALSE,TRUE,TRUE\n"2",FALSE,FALSE,TRUE\n"3",TRUE,FALSE,TRUE\n',
    "onehot with ids and gaps": "Transaction ID;bun;jam;tea\nT1;;t;t\nT2;?;;t\nT3;t;;t\n",
    "spmf": "@CONVERTED_FROM_TEXT\n@ITEM=1=jam\n@ITEM=2=tea\n@ITEM=10=bun\n1 2\n2\n2 10\n",
}

_MOLECULE = (
    "one\n\n\n  2  1  0  0  0  0\n"
    + "".join(f"    0.0000    0.0000    0.0000 {atom}   0  0  0  0  0\n" for atom in "CO")
    + "  1  2  1  0\nM  END\n> <activity>\n1\n\n$$$$\n"
)

#: Each holds two graphs of one edge from C to O.
DATABASES = {
    "gspan from GraMi": "# t 1\nv 0 C\nv 1 O\ne 0 1 single\n# t 2\nv 0 C\nv 1 O\ne 0 1 single\n",
    "sdf without a version": _MOLECULE * 2,
    "smiles": "CO wood alcohol, pure\n# a remark\nCO\n",
    "smiles under a header with blanks": "Compound ID,pIC 50,Canonical SMILES\nCO 1686,1,CO\n#1,,CO\n",
    "smiles under a title": 'Our SMILES, 2020\n\nname;note;smiles\n"a;b";"two\nlines";CO\nc;;CO\n',
    "smiles in an unknown column": "mol,Class\nCO,1\nC([H])([H])(O[H])[H],0\n",
}

#: More for each reader, which hold other things.
OTHERS = {
    "graph": [
        "%%MatrixMarket matrix coordinate real symmetric\n% note\n3 3 2\n2 1 0.5\n3 2 0.25\n",
        "%%MatrixMarket matrix array real general\n2 2\n0\n0.5\n0.5\n0\n",
        "?SNDlib native format\nNODES (\n a ( 1 2 )\n b ( 3 4 )\n)\nLINKS (\n L ( a b ) 0 ( )\n)\n",
        "*Network n\n*Vertices 2\n*Matrix\n0 1\n1 0\n",
        "0 0.5 0.1\n0.5 0 0\n0.1 0 0\n",
    ],
    "layers": [
        "a\tpp\tb\tc\nb\tpd\tc\nd\n",
        "#LAYERS\nx,UNDIRECTED\n#ACTORS\na\n#EDGE ATTRIBUTES\nx,weight,NUMERIC\n#EDGES\na,b,x,2\nb,c,y\n",
        "#TYPE\nmultilayer\n#EDGES\na,x,b,x\na,x,a,y\n",
        "1 1 2 1 3\n2 1 3 1 4\n1 2 2 2 5\n",
        '*Vertices 3\n1 "a"\n*Edges :1 "x"\n1 2 2\n*Edgeslist :2\n3 1 2\n',
    ],
    "transactions": ["1 2:9:4 5\n2:3:3\n", "%%MatrixMarket matrix coordinate pattern general\n2 3 2\n1 1\n2 3\n"],
}
