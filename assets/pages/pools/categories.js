// The categories of pools.

import { categoryPage } from "../../components/category-page.js";

export default () => categoryPage("pool");
