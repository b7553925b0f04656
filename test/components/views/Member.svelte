<script>
  import { useSelector } from 'keyfold/svelte';

  let { store, id, onRender } = $props();
  const name = useSelector(store, (state) => state.users.get(id).name);
</script>

<li>{onRender(name.current)}</li>
