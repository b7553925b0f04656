<script>
  import { useSelector } from 'keyfold/svelte';

  let { store, selector, isEqual, onValue, expose, onMount } = $props();
  let local = $state(0);
  const selected = useSelector(store, (state) => selector(state, () => local), isEqual);
  expose({ read: () => selected.current, setLocal: (value) => (local = value) });
  $effect(() => void onValue(selected.current));
  $effect(() => void onMount?.());
</script>
