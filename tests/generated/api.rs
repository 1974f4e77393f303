//! Reads the declarations back from the header, which cbindgen writes in one regular form.

pub struct Api {
    /// Names and values, without the version.
    pub constants: Vec<(String, i32)>,
    pub functions: Vec<Function>,
    pub callbacks: Vec<Function>,
}

pub struct Function {
    pub comment: String,
    pub returns: String,
    pub name: String,
    pub parameters: Vec<Parameter>,
}

pub struct Parameter {
    /// Such as `const double *`.
    pub c_type: String,
    pub name: String,
    /// C does not say whether a pointer to a number is an array, so the header's conventions decide:
    /// it is one if it is `const`, or if it comes before `capacity`.
    pub is_array: bool,
}

impl Api {
    pub fn parse(header: &str) -> Self {
        let mut api = Self { constants: Vec::new(), functions: Vec::new(), callbacks: Vec::new() };
        let (_, body) = header.split_once("*/").expect("the header starts with its rules");
        for paragraph in body.split("\n\n") {
            let lines = || paragraph.lines().map(str::trim);
            let comment = lines().filter_map(|line| line.strip_prefix("// ")).collect::<Vec<_>>().join(" ");
            let code = lines().filter(|line| !line.starts_with("//")).collect::<Vec<_>>().join(" ");
            let code = code.trim();
            if let Some((name, value)) = code.strip_prefix("#define ").and_then(|code| code.split_once(' ')) {
                if !name.starts_with("RP_VERSION") {
                    api.constants.push((name.into(), value.parse().expect("a constant is a plain number")));
                }
            } else if let Some(callback) = code.strip_prefix("typedef ").filter(|code| code.contains("(*")) {
                api.callbacks.push(Function::parse(&callback.replace("(*", "").replace(")(", "("), comment));
            } else if code.ends_with(");") {
                api.functions.push(Function::parse(code, comment));
            }
        }
        api
    }

    /// One line for each thing that a compiled program can depend on.
    pub fn promises(&self) -> Vec<String> {
        let signature = |function: &Function| {
            let types: Vec<_> = function.parameters.iter().map(|parameter| parameter.c_type.as_str()).collect();
            format!("{}({}) -> {}", function.name, types.join(", "), function.returns)
        };
        let constants = self.constants.iter().map(|(name, value)| format!("{name} = {value}"));
        constants.chain(self.functions.iter().chain(&self.callbacks).map(signature)).collect()
    }
}

impl Function {
    fn parse(code: &str, comment: String) -> Self {
        let (head, list) = code.trim_end_matches(");").split_once('(').expect("a parameter list");
        let (returns, name) = type_and_name(head);
        let list: Vec<_> = list.split(',').filter(|&parameter| parameter != "void").map(type_and_name).collect();
        let capacity = list.iter().position(|(_, name)| name == "capacity").unwrap_or(0);
        let parameters = list.into_iter().enumerate().map(|(index, (c_type, name))| {
            let points_to_number = c_type.ends_with("_t *") || c_type.ends_with("double *");
            Parameter { is_array: points_to_number && (c_type.starts_with("const ") || index < capacity), c_type, name }
        });
        Self { comment, returns, name, parameters: parameters.collect() }
    }
}

fn type_and_name(declaration: &str) -> (String, String) {
    let (c_type, name) = declaration.split_at(declaration.rfind([' ', '*']).expect("a type and a name") + 1);
    (c_type.trim().into(), name.into())
}

/// `double` for `const double *`.
pub fn base(c_type: &str) -> &str {
    c_type.trim_start_matches("const ").trim_end_matches(" *")
}
