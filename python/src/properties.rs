//! Values to and from Python, and the details of whatever has some.

use chainage::Document;
use chainage::model::{Details, Value};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::{PyIndexError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyFloat, PyInt, PyList, PyString};

/// `element`, `alignment` or `group`, and the index among those.
pub(crate) type Owner = (String, usize);

/// The set, the name and the value of each property.
pub(crate) type Rows<'py> = Vec<(String, String, Bound<'py, PyAny>)>;

/// A list in a list is as deep as any format goes, and a list that holds itself has no end.
const DEEPEST_LIST: usize = 16;

pub(crate) fn absent() -> PyErr {
    PyIndexError::new_err("the document has no such thing")
}

pub(crate) fn details<'a>(model: &'a Document, (kind, index): &Owner) -> PyResult<&'a Details> {
    let found = match kind.as_str() {
        "element" => model.elements.get(*index).map(|each| &each.details),
        "alignment" => model.alignments.get(*index).map(|each| &each.details),
        _ => model.groups.get(*index).map(|each| &each.details),
    };
    found.ok_or_else(absent)
}

pub(crate) fn details_mut<'a>(
    model: &'a mut Document,
    (kind, index): &Owner,
) -> PyResult<&'a mut Details> {
    let found = match kind.as_str() {
        "element" => model.elements.get_mut(*index).map(|each| &mut each.details),
        "alignment" => model
            .alignments
            .get_mut(*index)
            .map(|each| &mut each.details),
        _ => model.groups.get_mut(*index).map(|each| &mut each.details),
    };
    found.ok_or_else(absent)
}

pub(crate) fn rows<'py>(py: Python<'py>, details: &Details) -> PyResult<Rows<'py>> {
    let mut rows = Rows::new();
    for property in &details.properties {
        let value = to_python(py, &property.value)?;
        rows.push((property.set.clone(), property.name.clone(), value));
    }
    Ok(rows)
}

pub(crate) fn to_python<'py>(py: Python<'py>, value: &Value) -> PyResult<Bound<'py, PyAny>> {
    match value {
        Value::Null => py.None().into_bound_py_any(py),
        Value::Boolean(flag) => flag.into_bound_py_any(py),
        Value::Integer(whole) => whole.into_bound_py_any(py),
        Value::Real(real) => real.into_bound_py_any(py),
        Value::List(members) => {
            let members: PyResult<Vec<_>> = members.iter().map(|one| to_python(py, one)).collect();
            members?.into_bound_py_any(py)
        }
        text => text.to_string().into_bound_py_any(py),
    }
}

pub(crate) fn from_python(object: &Bound<'_, PyAny>) -> PyResult<Value> {
    value_of(object, 0)
}

fn value_of(object: &Bound<'_, PyAny>, depth: usize) -> PyResult<Value> {
    if object.is_none() {
        return Ok(Value::Null);
    }
    if object.is_instance_of::<PyBool>() {
        return object.extract().map(Value::Boolean);
    }
    if object.is_instance_of::<PyInt>() {
        return object.extract().map(Value::Integer);
    }
    if object.is_instance_of::<PyString>() {
        return object.extract().map(Value::Text);
    }
    if object.is_instance_of::<PyFloat>() && object.extract::<f64>()?.is_finite() {
        return object.extract().map(Value::Real);
    }
    if let Ok(list) = object.cast::<PyList>()
        && depth < DEEPEST_LIST
    {
        let members = list.iter().map(|member| value_of(&member, depth + 1));
        return members.collect::<PyResult<_>>().map(Value::List);
    }
    Err(PyValueError::new_err(format!(
        "{object:?} is no property value; give text, a finite number, a bool, a list or None"
    )))
}
